// Holds tasks by mouse, touch or keyboard, shows where they may go, and asks for the move.

import { ask, chart, post, state } from "./page.js";

const SLACK_PIXELS = 5;
const EDGE_PIXELS = 48;
const STATIONS_AT_ONCE = 4;

const view = document.getElementById("view");
const card = document.getElementById("held");
/** The held tasks' rows, their bar, the seat that they are over, and the bar that they would precede. */
let held = null;

function pickUp(bar) {
  const row = Number(bar.dataset.task);
  const tasks = state.look.tasks.includes(row) ? state.look.tasks : [row];
  const name = tasks.length > 1 ? `${tasks.length} tasks` : bar.firstChild.textContent;
  held = { tasks, bar, name, home: bar.closest(".seat"), seat: null, before: undefined, asked: new Set() };
  document.body.classList.add("holding");
  for (const each of tasks) chart.querySelector(`[data-task="${each}"]`)?.classList.add("lifted");
  card.hidden = false;
  hover(held.home);
  showTargets(held);
}

function letGo() {
  document.body.classList.remove("holding");
  for (const mark of ["lifted", "aimed", "next-up", "last-up"]) {
    for (const each of chart.querySelectorAll(`.${mark}`)) each.classList.remove(mark);
  }
  for (const seat of chart.querySelectorAll("[data-answer]")) delete seat.dataset.answer;
  card.hidden = true;
  held = null;
}

function drop() {
  const { tasks, seat, home, before, leg, bar } = held;
  const keepsLeg = !leg || bar.matches(".back") === (leg === "back");
  letGo();
  if (!seat || (seat === home && before === undefined && keepsLeg && tasks.length === 1)) return;
  const { station } = seat.closest(".post").dataset;
  if (seat.matches(".between")) ask({ name: "insert_station", args: { after: station, tasks } });
  else ask({ name: "move", args: { tasks, station, worker: seat.dataset.worker, before, leg } });
}

/** Asks about the stations in sight, the nearest first, for as long as these tasks are held. */
async function showTargets(mine) {
  while (held === mine) {
    const stations = [...chart.children];
    const here = stations.indexOf((mine.seat ?? mine.home)?.closest(".post"));
    const distance = new Map(stations.map((station, at) => [station, Math.abs(at - here)]));
    const batch = stations
      .filter((station) => !mine.asked.has(station) && isInSight(station))
      .sort((one, other) => distance.get(one) - distance.get(other))
      .slice(0, STATIONS_AT_ONCE);
    if (!batch.length) {
      await new Promise((resolve) => setTimeout(resolve, 80));
      continue;
    }
    const byName = new Map(batch.map((station) => [station.dataset.station, station]));
    batch.forEach((station) => mine.asked.add(station));
    const request = { tasks: mine.tasks, stations: [...byName.keys()], version: state.version };
    const answers = await post("targets", JSON.stringify(request)).catch(() => []);
    if (held !== mine) return;
    for (const [station, worker, answer, reason] of answers) {
      Object.assign(byName.get(station).querySelector(`[data-worker="${worker}"]`)?.dataset ?? {}, { answer, reason });
    }
    describe();
  }
}

function isInSight(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

function others(seat) {
  return [...seat.querySelectorAll("[data-task]:not(.lifted)")];
}

/** `turn` counts the seat's other tasks that come first. Without it, the editor finds the best. */
function hover(seat, turn) {
  for (const each of chart.querySelectorAll(".aimed, .next-up, .last-up")) each.classList.remove("aimed", "next-up", "last-up");
  Object.assign(held, { seat, turn, before: undefined });
  seat?.classList.add("aimed");
  if (seat && turn !== undefined) {
    const bars = others(seat);
    held.before = Number(bars[turn]?.dataset.task ?? -1);
    (bars[turn] ?? bars.at(-1))?.classList.add(bars[turn] ? "next-up" : "last-up");
  }
  describe();
}

function describe() {
  const { seat, name, turn } = held;
  const station = seat?.closest(".post").dataset.station;
  const { worker, answer, reason } = seat?.dataset ?? {};
  let where = seat?.matches(".new") ? `a new worker at ${station}` : `worker ${worker} at ${station}`;
  if (seat?.matches(".between")) where = `a new station after ${station}`;
  if (held.leg) where += `, on the way ${held.leg}`;
  if (turn !== undefined) where = `turn ${turn + 1} of ${where}`;
  const verdict = turn !== undefined || !answer ? "" : answer === "fits" ? ". It fits." : `. ${reason}`;
  card.textContent = seat ? `${name} → ${where}${verdict}` : name;
}

function placeCard(x, y) {
  card.style.translate = `${Math.min(x + 14, innerWidth - 290)}px ${Math.min(y + 16, innerHeight - 70)}px`;
}

function point({ clientX, clientY }) {
  const seat = document.elementFromPoint(clientX, clientY)?.closest("#chart .seat");
  const box = seat?.matches(".two-legs .seat:not(.between)") && seat.getBoundingClientRect();
  held.leg = box ? (clientX > box.left + box.width / 2 ? "back" : "out") : undefined;
  const middle = (bar) => bar.getBoundingClientRect().top + bar.offsetHeight / 2;
  const below = (y) => others(seat).filter((bar) => middle(bar) > y).length;
  const turn = seat && seat === held.home && below(clientY);
  hover(seat, seat && seat === held.home && turn !== below(middle(held.bar)) ? turn : undefined);
  placeCard(clientX, clientY);
}

function canHold(bar) {
  return bar && !held && !state.busy && !document.getElementById("proposal");
}

view.addEventListener("dragstart", (event) => event.preventDefault());

view.addEventListener("pointerdown", (down) => {
  const bar = down.target.closest(":is(#chart, .tray) [data-task]");
  if (down.button || !canHold(bar)) return;
  const gesture = new AbortController();
  const listen = (type, handler) => addEventListener(type, handler, { signal: gesture.signal });
  let last = down;
  const scrolling = setInterval(() => {
    const { top, bottom } = view.getBoundingClientRect();
    const step = Math.max(0, last.clientY - bottom + EDGE_PIXELS) - Math.max(0, top + EDGE_PIXELS - last.clientY);
    if (!held || !step) return;
    view.scrollBy(0, step / 2);
    point(last);
  }, 30);
  gesture.signal.onabort = () => clearInterval(scrolling);
  let isPickedUp = false;
  listen("pointermove", (event) => {
    last = event;
    if (!isPickedUp && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > SLACK_PIXELS) {
      isPickedUp = true;
      pickUp(bar);
    }
    if (held) point(event);
  });
  listen("pointerup", () => {
    gesture.abort();
    if (!isPickedUp) return;
    // The click that ends a drag chooses nothing.
    const swallow = (click) => (click.preventDefault(), click.stopPropagation());
    addEventListener("click", swallow, { capture: true, signal: AbortSignal.timeout(1) });
    if (held) drop();
  });
  listen("pointercancel", () => {
    gesture.abort();
    if (held) letGo();
  });
});

function step(key) {
  const seats = [...chart.querySelectorAll(".seat")];
  const across = { ArrowRight: 1, ArrowLeft: -1 }[key];
  if (across) return hover(seats[Math.max(0, seats.indexOf(held.seat) + across)] ?? held.seat);
  if (!held.seat) return;
  const bars = [...held.seat.querySelectorAll("[data-task]")];
  const own = bars.slice(0, Math.max(0, bars.indexOf(held.bar))).filter((bar) => !bar.matches(".lifted")).length;
  const turn = (held.turn ?? own) + (key === "ArrowUp" ? 1 : -1);
  if (bars.length) hover(held.seat, Math.max(0, Math.min(others(held.seat).length, turn)));
}

addEventListener("keydown", (event) => {
  const bar = event.target.closest?.(":is(#chart, .tray) [data-task]");
  if (event.key === " " && canHold(bar)) pickUp(bar);
  else if (!held) return;
  else if (event.key === "Escape" || event.key === "Tab") letGo();
  else if (event.key === " " || event.key === "Enter") drop();
  else if (event.key.startsWith("Arrow")) step(event.key);
  else if (event.key.toLowerCase() === "l" && held.seat?.closest(".two-legs")) {
    held.leg = (held.leg ?? (held.bar.matches(".back") ? "back" : "out")) === "back" ? "out" : "back";
    describe();
  }
  event.preventDefault();
  event.stopPropagation();
  if (!held) return;
  held.seat?.scrollIntoView({ block: "nearest" });
  const { left, bottom } = (held.seat ?? held.bar).getBoundingClientRect();
  placeCard(left, bottom + 24);
}, { capture: true });
