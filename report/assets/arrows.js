// A chart is one stop for the Tab key. Inside it, the arrow keys move from bar to bar,
// and the bar that they reach sends the event "arrowed".

/** For each key: the step from worker to worker, and the step along a worker's tasks. */
const STEPS = {
  columns: { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] },
  rows: { ArrowDown: [1, 0], ArrowUp: [-1, 0], ArrowRight: [0, 1], ArrowLeft: [0, -1] },
};
const BARS = ":is(.stack, .track, .strip-bars) > a";

function clamped(items, place) {
  return items[Math.max(0, Math.min(items.length - 1, place))];
}

function neighbour(chart, bar, key) {
  const groups = [...chart.querySelectorAll("[data-bars]")]
    .map((group) => [...group.querySelectorAll(BARS)])
    .filter((bars) => bars.length);
  if (key === "Home") return groups[0][0];
  if (key === "End") return groups.at(-1).at(-1);
  const [across, along] = STEPS[chart.dataset.arrows][key] ?? [];
  if (across === undefined) return null;
  const group = groups.findIndex((bars) => bars.includes(bar));
  return clamped(clamped(groups, group + across), groups[group].indexOf(bar) + along);
}

function wireArrows(chart) {
  let stop = chart.querySelector(BARS);
  if (stop) stop.tabIndex = 0;

  chart.addEventListener("focusin", ({ target }) => {
    if (!target.matches(BARS)) return;
    if (stop) stop.tabIndex = -1;
    stop = target;
    stop.tabIndex = 0;
  });

  chart.addEventListener("keydown", (event) => {
    if (event.altKey || !event.target.matches(BARS)) return;
    const next = neighbour(chart, event.target, event.key);
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.dispatchEvent(new Event("arrowed", { bubbles: true }));
  });
}

document.querySelectorAll("[data-arrows]").forEach(wireArrows);
