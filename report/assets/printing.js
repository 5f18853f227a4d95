// Printing: every work sheet is unfolded for it, and a button prints sheets without the overview.

let unfolded = [];

document.addEventListener("click", (event) => {
  const wanted = document.getElementById(event.target.closest("[data-print]")?.dataset.print ?? "");
  if (!wanted) return;
  for (const card of cards) card.classList.toggle("to-print", wanted.contains(card));
  document.body.classList.add("sheets-only");
  window.print();
});

window.addEventListener("beforeprint", () => {
  cards.forEach(build);
  unfolded = [...document.querySelectorAll("details:is(.sheet, .rule):not([open])")];
  for (const details of unfolded) details.open = true;
});

window.addEventListener("afterprint", () => {
  for (const details of unfolded) details.open = false;
  document.body.classList.remove("sheets-only");
});
