// Drags a person to a worker's place, and shows meanwhile where they could stand.
import { ask, chart, post, state } from "./page.js";

/** The row of the person who is being dragged. */
let person = null;

document.addEventListener("dragstart", async (event) => {
  const name = event.target.closest?.("[data-person]");
  if (!name) return;
  const mine = (person = Number(name.dataset.person));
  event.dataTransfer.setData("text/plain", name.textContent);
  const answers = await post("posts", JSON.stringify({ person, version: state.version })).catch(() => []);
  if (person !== mine) return;
  const stations = new Map([...chart.children].map((station) => [station.dataset.station, station]));
  for (const [station, worker, answer] of answers) {
    stations.get(station)?.querySelector(`[data-worker="${worker}"]`)?.setAttribute("data-answer", answer);
  }
});

document.addEventListener("dragend", () => {
  person = null;
  for (const seat of chart.querySelectorAll("[data-answer]")) delete seat.dataset.answer;
});

chart.addEventListener("drop", (event) => {
  const seat = event.target.closest(".seat[data-worker]");
  if (person === null || !seat) return;
  event.preventDefault();
  const { station } = seat.closest(".post").dataset;
  ask({ name: "place_person", args: { person, station, worker: seat.dataset.worker } });
});
