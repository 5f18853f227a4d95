// Asks the editor, and puts the HTML that it answers with into the page.

import { morph } from "./morph.js";

const IDLE_POLL_MS = 1000;
const BUSY_POLL_MS = 150;

export const chart = document.getElementById("chart");
export const state = { version: "", look: { tasks: [] }, busy: false };
const shown = new Map();
let queue = Promise.resolve();

export async function post(call, body) {
  const response = await fetch(call, { method: "POST", body });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** Runs a command if there is one, changes what this tab looks at, and redraws. Calls take turns. */
export function ask({ name, args = {}, show = {}, poll = false } = {}) {
  if (!poll) document.body.dataset.asking = Number(document.body.dataset.asking ?? 0) + 1;
  queue = queue.then(async () => {
    try {
      const have = [...chart.children].map((station) => station.dataset.key);
      const request = { look: { ...state.look, ...show }, have, version: state.version, poll };
      if (name) request.do = { name, arguments: args };
      const view = await post("view", JSON.stringify(request));
      document.getElementById("gone").hidden = true;
      if (view.parts && !(poll && document.body.matches(".holding"))) draw(view, Boolean(name));
    } catch (error) {
      if (error instanceof TypeError) document.getElementById("gone").hidden = false;
      else tell(error.message);
    } finally {
      if (!poll) document.body.dataset.asking -= 1;
    }
  });
  return queue;
}

export function tell(text) {
  const notice = Object.assign(document.createElement("p"), { className: "notice fault", textContent: text });
  document.getElementById("notices").replaceChildren(notice);
}

/** Keeps this tab up with the solver and with other tabs, but never redraws under a held task. */
export async function follow() {
  for (;;) {
    const began = performance.now();
    const wasBusy = state.busy;
    if (!document.body.matches(".holding") && !document.hidden) await ask({ poll: true });
    // Drawing a large line takes time from the solver, so it rests for longer.
    const rest = performance.now() + (state.busy ? Math.max(BUSY_POLL_MS, 3 * (performance.now() - began)) : IDLE_POLL_MS);
    do await new Promise((resolve) => setTimeout(resolve, 50));
    while (performance.now() < rest && state.busy <= wasBusy);
  }
}

function draw(view, wasCommand) {
  Object.assign(state, { version: view.version, look: view.look, busy: view.busy });
  sessionStorage.setItem("look", JSON.stringify(view.look));
  document.title = view.title ? `${view.title} · Taktline` : "Taktline";
  const hadAnswer = document.querySelector("#proposal, #failure");
  const focused = chart.contains(document.activeElement) && document.activeElement.dataset.task;
  // A notice that comes again is shown again, although it has faded or was put away.
  if (wasCommand) {
    shown.delete("notices");
    document.getElementById("notices").replaceChildren();
  }
  document.getElementById("dialog-notices")?.remove();
  for (const [id, html] of Object.entries(view.parts)) {
    if (shown.get(id) !== html) morph(document.getElementById(id), html);
    shown.set(id, html);
  }
  drawStations(view.stations);
  markChosen();
  // A proposal or a conflict may lie far down a long line.
  if (!hadAnswer && document.querySelector("#proposal, #failure")) reveal();
  const dialog = document.getElementById("dialog");
  if (dialog.open !== Boolean(view.parts.dialog)) dialog.open ? dialog.close() : dialog.showModal();
  // A modal dialog would hide the notices, unless they are inside it.
  if (dialog.open && wasCommand && view.parts.notices.trim()) {
    dialog.append(Object.assign(document.createElement("div"), { id: "dialog-notices", innerHTML: view.parts.notices }));
  }
  if (focused && !dialog.open) chart.querySelector(`[data-task="${focused}"]`)?.focus({ preventScroll: true });
}

function drawStations(stations) {
  const kept = new Map([...chart.children].map((station) => [station.dataset.key, station]));
  const wanted = new Set(stations.map(([key]) => key));
  for (const [key, station] of kept) if (!wanted.has(key)) station.remove();
  const template = document.createElement("template");
  let next = chart.firstElementChild;
  for (const [key, html] of stations) {
    let station = kept.get(key);
    if (!station) {
      template.innerHTML = html;
      station = template.content.firstElementChild;
      station.dataset.key = key;
    }
    if (station === next) next = next.nextElementSibling;
    else chart.insertBefore(station, next);
  }
  // A short line fills the width. On a long one, a change of these would lay out every station anew.
  const count = (selector) => Math.min(40, chart.querySelectorAll(selector).length);
  const counts = `--posts:${Math.min(40, stations.length)};--columns:${count(".column") || 1};--new:${count(".new")}`;
  if (chart.dataset.counts !== counts) chart.style.cssText = chart.dataset.counts = counts;
  chart.classList.toggle("empty", !count(".column"));
  chart.classList.toggle("proposing", Boolean(document.getElementById("proposal")));
  chart.classList.toggle("few", count(".column") <= 10 && stations.length <= 12);
  if (!chart.querySelector("a[tabindex='0']")) chart.querySelector("a[data-task]")?.setAttribute("tabindex", 0);
}

function markChosen() {
  const links = document.getElementById("chosen")?.dataset ?? {};
  const marks = { chosen: state.look.tasks.join(" "), "comes-before": links.before, "comes-after": links.after };
  for (const [mark, rows] of Object.entries(marks)) {
    for (const old of document.querySelectorAll(`[data-task].${mark}`)) old.classList.remove(mark);
    for (const row of rows?.match(/\d+/g) ?? []) {
      for (const bar of document.querySelectorAll(`[data-task="${row}"]`)) bar.classList.add(mark);
    }
  }
}

/** Scrolls to a station, or else to the first of the chosen tasks. */
export function reveal(name) {
  const station = [...chart.children].find((each) => each.dataset.station === name);
  const target = station ?? (chart.querySelector(".proposed, .conflicting") ?? chart.querySelector(".chosen"))?.closest(".post");
  target?.scrollIntoView({ block: "nearest" });
  target?.animate({ backgroundColor: ["#fff3c4", "#fff3c400"] }, 1200);
}
