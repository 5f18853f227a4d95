// The task panel. The user's text only ever becomes text nodes.

const { tasks, groups, stations } = JSON.parse(document.getElementById("task-index").textContent);
const panel = document.getElementById("panel");
let opener = null;
let shownTask = null;

function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of children.flat()) made.append(child);
  return made;
}

function note(text) {
  return element("span", { class: "note" }, text);
}

function taskItem(row) {
  const { id, seat = "" } = tasks[row];
  const link = element("a", { class: "chip", href: `#task-${row}`, "data-task": row }, id);
  return element("li", {}, link, " ", note(seat));
}

function listing(name, items) {
  const list = items.length ? element("ul", {}, items) : note("None");
  return element("div", { "data-part": name }, element("h3", {}, name), list);
}

function ruleItems(row) {
  const own = (tasks[row].rules ?? []).map((words) => element("li", {}, words));
  const shared = groups
    .filter((group) => group.rows.includes(row))
    .map(({ words, rows, chain }) => {
      const members = rows.filter((other) => chain || other !== row);
      return element("li", {}, `${words}:`, element("ul", {}, members.map(taskItem)));
    });
  return [...own, ...shared];
}

function describe(row) {
  const { id, description, seat, facts, labels = [], faults = [], predecessors = [] } = tasks[row];
  const successors = [...tasks.keys()].filter((other) => tasks[other].predecessors?.includes(row));
  const pairs = [["Station", seat ?? "not assigned"], ...facts, ...labels];
  return [
    element("h2", { id: "panel-title" }, id),
    element("p", {}, description ?? ""),
    ...faults.map((message) => element("p", { class: "fault" }, message)),
    element("dl", {}, pairs.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)])),
    listing("Rules", ruleItems(row)),
    listing("Predecessors", predecessors.map(taskItem)),
    listing("Successors", successors.map(taskItem)),
  ];
}

/** Marks the task's bars and opens the panel, or closes it if the row is null. */
function chooseTask(row) {
  const closed = row === null;
  if (panel.hidden !== closed) {
    // The page is narrower beside the panel, so all that is above the reader's place wraps anew.
    const place = currentPlace(opener);
    panel.hidden = closed;
    document.body.classList.toggle("with-panel", !closed);
    hold(place);
  }
  shownTask = row;
  for (const old of document.querySelectorAll(".chosen")) old.classList.remove("chosen");
  for (const each of document.querySelectorAll(`[data-task="${row}"]`)) each.classList.add("chosen");
}

function showTask(row) {
  document.getElementById("panel-body").replaceChildren(...describe(row));
  chooseTask(row);
}

/** Shows the task at its station. Closing the panel focuses its bar there, or else `origin`. */
async function goToTask(row, origin) {
  const card = document.getElementById(tasks[row].card ?? "");
  if (!card) {
    opener = origin;
    showTask(row);
    return panel.focus({ preventScroll: true });
  }
  rememberPlace();
  build(card);
  showTask(row);
  const arrival = goToCard(card);
  const bar = card.querySelector(".gantt .chosen");
  opener = bar;
  panel.focus({ preventScroll: true });
  await arrival;
  if (bar === opener) bar.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function closePanel() {
  chooseTask(null);
  opener?.focus({ preventScroll: true });
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-task]");
  if (!link) return;
  event.preventDefault();
  if (!panel.contains(link)) opener = link;
  if (link.matches(".chip")) return goToTask(Number(link.dataset.task), opener);
  showTask(Number(link.dataset.task));
  // A chart that has become too wide for the page scrolls sideways, which may hide the bar.
  link.scrollIntoView({ block: "nearest", inline: "nearest" });
  // Only a click made with the keyboard has no count.
  if (!event.detail) panel.focus({ preventScroll: true });
});

document.addEventListener("arrowed", ({ target }) => {
  if (panel.hidden || !target.dataset.task) return;
  opener = target;
  showTask(Number(target.dataset.task));
});

document.addEventListener("pointerover", ({ target }) => {
  const bar = target.closest("[data-arrows] [data-task]");
  if (!bar || bar.title) return;
  const { id, description, facts } = tasks[bar.dataset.task];
  bar.title = [id, description, ...facts.map((fact) => fact.join(": "))].filter(Boolean).join("\n");
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !panel.hidden && !event.defaultPrevented) closePanel();
});

document.getElementById("close-panel").addEventListener("click", closePanel);
