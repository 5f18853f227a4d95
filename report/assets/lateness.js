// The heat map's cursor, and the chart of one worker's lateness. The figures come with the page.

/** For each key: the step from worker to worker, and the step along the sequence. */
const MAP_STEPS = {
  ArrowUp: [-1, 0], ArrowDown: [1, 0], PageUp: [-10, 0], PageDown: [10, 0],
  ArrowLeft: [0, -1], ArrowRight: [0, 1], Home: [0, -Infinity], End: [0, Infinity],
};
const SHIFTED_STEPS = 10;
const BARS_HEIGHT = 1000;

async function inflated(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint16Array(await new Response(stream).arrayBuffer());
}

function within(count, place) {
  return Math.max(0, Math.min(count - 1, Math.floor(place)));
}

async function wireLateness(section) {
  const { cars, size, columns, orders, unit, step, workers, cells } =
    JSON.parse(document.getElementById("lateness-data").textContent);
  const codes = await inflated(cells);
  const [frame, map, choice, area, along] =
    [".heat", "#heat-map", "#worker", ".area", ".along"].map((name) => section.querySelector(name));
  let column = 0;

  const written = (number) => number.toLocaleString("en", { maximumFractionDigits: 6 });
  const time = (amount) => `${written(amount)} ${unit}`.trimEnd();

  /** By column. There is no mean where a column is one workpiece. */
  function seriesOf(row) {
    const [late, overload, mean] = [0, 1, 2].map((series) => {
      const first = (series * workers.length + row) * columns;
      return Array.from(codes.subarray(first, first + columns), (code) => code * step);
    });
    return { late, overload, mean };
  }

  function describe(row, at) {
    const { late, overload } = seriesOf(row);
    const parts = [late[at] && `${time(late[at])} late`, overload[at] && `${time(overload[at])} of overload`];
    const state = parts.filter(Boolean).join(" and ") || "on time";
    const [first, last] = [at * size + 1, Math.min(cars, (at + 1) * size)].map(written);
    const where = size === 1 ? `position ${first}, order ${orders[at]}:` : `positions ${first} to ${last}: at worst`;
    document.getElementById("readout").textContent = `${workers[row].name} · ${where} ${state}`;
    for (const cursor of section.querySelectorAll(".cursor.down")) {
      cursor.style.cssText = `--bin:${at / columns};--bin-width:${1 / columns};--pointing:visible`;
    }
  }

  function choose(row) {
    const { card, drift, summary } = workers[row];
    const { late, overload, mean } = seriesOf(row);
    const past = late.map((amount, at) => amount + overload[at]);
    const top = Math.max(drift, ...past);
    const share = (amount) => amount / (top || 1);
    const y = (amount) => Math.round(BARS_HEIGHT * share(amount));
    const draw = (look, amounts, base) => {
      const steps = amounts.map((amount) => `V${y(Math.max(base, amount))}h1`);
      area.querySelector(look).setAttribute("d", `M0 ${y(base)}${steps.join("")}V${y(base)}z`);
    };
    draw(".lateness", late, 0);
    draw(".mean-lateness", mean, 0);
    draw(".overloaded", past, drift);
    area.querySelector(".highest-level span").textContent = top ? time(top) : "";
    area.querySelector(".limit").style.bottom = `${100 * share(drift)}%`;
    area.querySelector(".limit span").textContent = `Drift ${time(drift)}`;
    document.getElementById("worker-summary").textContent = summary;
    document.getElementById("worker-card").href = `#${card}`;
    map.querySelector(".across").style.setProperty("--worker", row);
    choice.selectedIndex = row;
  }

  function cellAt({ currentTarget, clientX, clientY }) {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const row = within(workers.length, (workers.length * (clientY - top)) / height);
    return [currentTarget === map ? row : choice.selectedIndex, within(columns, (columns * (clientX - left)) / width)];
  }

  function moveTo(row, at) {
    column = at;
    choose(row);
    describe(row, at);
  }

  /** Scrolls an enlarged map to where its cursors cross. */
  function reveal() {
    frame.scrollTop = (map.offsetHeight * choice.selectedIndex) / workers.length - frame.clientHeight / 3;
    frame.scrollLeft = (map.offsetWidth * column) / columns - frame.clientWidth / 3;
    followMap();
  }

  function followMap() {
    along.style.cssText = `--map-width:${map.offsetWidth}px;--scrolled:${frame.scrollLeft}px`;
  }

  for (const chart of [map, along]) {
    chart.addEventListener("pointermove", (event) => describe(...cellAt(event)));
    chart.addEventListener("click", (event) => moveTo(...cellAt(event)));
  }
  map.addEventListener("keydown", (event) => {
    if (event.altKey || !(event.key in MAP_STEPS)) return;
    event.preventDefault();
    const [down, right] = MAP_STEPS[event.key].map((steps) => steps * (event.shiftKey ? SHIFTED_STEPS : 1));
    moveTo(within(workers.length, choice.selectedIndex + down), within(columns, column + right));
    reveal();
  });
  frame.addEventListener("scroll", followMap);
  choice.addEventListener("change", () => (moveTo(choice.selectedIndex, column), reveal()));
  document.getElementById("enlarge")?.addEventListener("change", reveal);
  for (const link of document.querySelectorAll("[data-worker]")) {
    link.addEventListener("click", () => (moveTo(Number(link.dataset.worker), column), reveal()));
  }

  choice.append(...workers.map(({ name }) => new Option(name)));
  choose(Number(choice.dataset.first));
}

document.querySelectorAll("#overload").forEach(wireLateness);
