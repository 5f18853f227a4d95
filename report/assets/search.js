// The search box: finds tasks by id, description, condition or label, and stations by id.

const MOST_MATCHES = 10;
const search = document.getElementById("search");
const matchList = document.getElementById("matches");
let matches = [];
let active = 0;
let entries = null;

/** Neither case nor accents count. */
function plain(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

function allEntries() {
  const ofTasks = tasks.map(({ id, description = "", when = "", seat = "", labels = [] }, row) => ({
    name: id,
    detail: [seat, description].filter(Boolean).join(" · "),
    text: [id, description, when, ...labels.map(([, value]) => value)].join(" "),
    go: () => goToTask(row, search),
  }));
  const ofStations = stations.map(([id, anchor, vacancy]) => ({
    name: id,
    detail: `${vacancy} station`.trim(),
    text: `${vacancy} station ${id}`,
    go: () => {
      rememberPlace();
      goToCard(document.getElementById(anchor));
    },
  }));
  return [...ofTasks, ...ofStations].map((each) => ({ ...each, key: plain(each.name), text: plain(each.text) }));
}

function find(typed) {
  entries ??= allEntries();
  const query = plain(typed);
  const words = query.split(/\s+/);
  const rank = ({ name, key }) => (name === typed ? 0 : key === query ? 1 : key.startsWith(query) ? 2 : 3);
  return entries
    .filter(({ text }) => words.every((word) => text.includes(word)))
    .sort((one, other) => rank(one) - rank(other));
}

function listMatches() {
  const typed = search.value.trim();
  const found = typed ? find(typed) : [];
  matches = found.slice(0, MOST_MATCHES);
  const items = matches.map(({ name, detail }, place) =>
    element("li", { role: "option", id: `match-${place}` }, element("b", {}, name), " ", note(detail)),
  );
  const left = found.length - matches.length;
  if (left || !found.length) {
    items.push(element("li", { role: "status" }, note(left ? `and ${left} more` : "Nothing matches.")));
  }
  matchList.replaceChildren(...items);
  unfold(Boolean(typed));
  activate(0);
}

function unfold(open) {
  matchList.hidden = !open;
  search.setAttribute("aria-expanded", open);
}

function activate(place) {
  if (!matches.length) return search.removeAttribute("aria-activedescendant");
  active = (place + matches.length) % matches.length;
  matches.forEach((_, other) => matchList.children[other].setAttribute("aria-selected", other === active));
  search.setAttribute("aria-activedescendant", `match-${active}`);
}

function choose(place) {
  matches[place]?.go();
}

search.addEventListener("input", listMatches);
search.addEventListener("focus", listMatches);
search.addEventListener("blur", () => unfold(false));
search.addEventListener("keydown", (event) => {
  if (event.key === "ArrowDown") activate(active + 1);
  else if (event.key === "ArrowUp") activate(active - 1);
  else if (event.key === "Enter") choose(active);
  else if (event.key === "Escape" && !matchList.hidden) unfold(false);
  else return;
  event.preventDefault();
});

// A click would come only after the box has lost the focus and folded the list.
matchList.addEventListener("mousedown", (event) => {
  event.preventDefault();
  choose([...matchList.children].indexOf(event.target.closest("li")));
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === search || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  search.focus({ preventScroll: true });
  search.select();
});
