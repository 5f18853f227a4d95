// Printing unfolds every work sheet. A button prints sheets without the overview, and so does an
// address that ends in #print, or in #print-station-3 for one sheet.

let unfolded = [];

/** Prints the work sheets inside the element with this id, if there are any. */
function printSheets(id) {
  const wanted = document.getElementById(id);
  if (!cards.some((card) => wanted?.contains(card))) return;
  for (const card of cards) card.classList.toggle("to-print", wanted.contains(card));
  document.body.classList.add("sheets-only");
  window.print();
}

function printByAddress() {
  const asked = location.hash.match(/^#print(?:-(station-\d+))?$/);
  if (!asked) return;
  const id = asked[1] ?? "stations";
  // A reload or Back must not print again.
  location.replace(`#${id}`);
  printSheets(id);
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-print]");
  if (button) printSheets(button.dataset.print);
});
window.addEventListener("load", printByAddress);
window.addEventListener("hashchange", printByAddress);

window.addEventListener("beforeprint", () => {
  cards.forEach(build);
  unfolded = [...document.querySelectorAll("details:is(.sheet, .rule):not([open])")];
  for (const details of unfolded) details.open = true;
});

window.addEventListener("afterprint", () => {
  for (const details of unfolded) details.open = false;
  document.body.classList.remove("sheets-only");
});
