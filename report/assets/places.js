// Keeps the reader's place while the page changes its layout, and leads back to it on Back.
// A place is an element and its distance from the top of the window. An offset from the top of the
// page would not do, since cards change their height as they come into sight or grow narrower.

const FRAMES_TO_SETTLE = 3;
const CARDS_NEARBY = 10;
const waysBack = new Map();
let heldPlace = null;

function placeOf(anchor) {
  return { anchor, top: anchor.getBoundingClientRect().top };
}

/** The place of the preferred element if it is in sight, or else of something that is. */
function currentPlace(preferred) {
  const inSight = (each) => each?.closest("main") && placeOf(each).top > 0 && placeOf(each).top < innerHeight;
  const found = [preferred, ...document.querySelectorAll("main :is(section, .band)")].find(inSight);
  return placeOf(found ?? document.elementFromPoint(innerWidth / 3, innerHeight / 2));
}

/** Scrolls to the place until the layout has settled, or another place is asked for. */
async function hold(place) {
  heldPlace = place;
  for (let frame = 0; frame <= FRAMES_TO_SETTLE && heldPlace === place; frame++) {
    scrollBy(0, placeOf(place.anchor).top - place.top);
    await new Promise(requestAnimationFrame);
  }
}

/** Notes in the browser's history what to restore when the reader comes back to this entry. */
function rememberPlace() {
  const key = Math.random();
  waysBack.set(key, { place: currentPlace(opener), task: shownTask, link: opener });
  history.replaceState(key, "");
}

/** Goes to a station's card as a link would. Call `rememberPlace` first. */
function goToCard(card) {
  const at = cards.indexOf(card);
  cards.slice(Math.max(0, at - CARDS_NEARBY), at + CARDS_NEARBY).forEach(build);
  location.hash = card.id;
  card.focus({ preventScroll: true });
  return hold({ anchor: card, top: parseFloat(getComputedStyle(card).scrollMarginTop) });
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']:not([data-task])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  rememberPlace();
  const target = document.getElementById(link.hash.slice(1));
  if (!target?.matches(".station")) return;
  event.preventDefault();
  goToCard(target);
});

window.addEventListener("popstate", async ({ state }) => {
  heldPlace = null;
  if (!waysBack.has(state)) return;
  const { place, task, link } = waysBack.get(state);
  // The reader may scroll on from here, and then only the browser knows the place.
  waysBack.delete(state);
  opener = link;
  if (task === null) closePanel();
  else showTask(task);
  await hold(place);
  // Meanwhile the browser has given the focus to the station in the address.
  if (heldPlace === place) link?.focus({ preventScroll: true });
});
