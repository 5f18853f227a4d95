// Colours the yamazumi by zone or by a label. Each key of a legend has its look and its tasks' rows.

const COLOUR_CLASS = /^([cp]\d|unzoned|plain)$/;
const colourChoice = document.getElementById("colouring");

function colourYamazumi() {
  const legends = [...document.querySelectorAll("#yamazumi .shares")];
  const chosen = legends[colourChoice.selectedIndex];
  for (const legend of legends) legend.hidden = legend !== chosen;
  const looks = [];
  for (const { dataset } of chosen.querySelectorAll("[data-rows]")) {
    for (const row of dataset.rows.split(" ")) looks[row] = dataset.look;
  }
  for (const bar of document.querySelectorAll("#yamazumi [data-task]")) {
    const marks = [...bar.classList].filter((name) => !COLOUR_CLASS.test(name));
    bar.className = [looks[bar.dataset.task] ?? "plain", ...marks].join(" ");
  }
}

colourChoice?.addEventListener("change", colourYamazumi);
