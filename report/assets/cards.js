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

/** A little at a time, so that the page keeps answering. */
async function finishPage() {
  const pause = () => new Promise((resume) => setTimeout(resume));
  for (const band of document.querySelectorAll(".dense .band")) {
    await pause();
    band.classList.add("laid-out");
  }
  for (const [place, card] of cards.entries()) {
    if (place % CARDS_AT_A_TIME === 0) await pause();
    build(card);
  }
}

const lookout = new IntersectionObserver(
  (sightings) => sightings.filter((each) => each.isIntersecting).forEach((each) => build(each.target)),
  { rootMargin: "100%" },
);
for (const card of cards) lookout.observe(card);
window.addEventListener("load", () => requestAnimationFrame(finishPage));
