// On a long line, each station's chart and sheet come inside <noscript>, which a browser that runs
// scripts reads as mere text, and so very quickly. They are built once the page is up.

const CARDS_AT_A_TIME = 3;
const cards = [...document.querySelectorAll(".station")];

function build(card) {
  const packed = card.querySelector("noscript");
  if (!packed) return;
  // This is the template's own markup, in which the user's text is already escaped.
  packed.outerHTML = packed.textContent;
  wireArrows(card.querySelector("[data-arrows]"));
}

function buildFrom(first) {
  cards.slice(first, first + CARDS_AT_A_TIME).forEach(build);
  if (first + CARDS_AT_A_TIME < cards.length) setTimeout(buildFrom, 0, first + CARDS_AT_A_TIME);
}

const lookout = new IntersectionObserver(
  (sightings) => sightings.filter((each) => each.isIntersecting).forEach((each) => build(each.target)),
  { rootMargin: "100%" },
);
for (const card of cards) lookout.observe(card);
window.addEventListener("load", () => requestAnimationFrame(() => setTimeout(buildFrom, 0, 0)));
