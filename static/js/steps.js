// Some pages show their questions one at a time. Without this script, or when a link points at one, all are shown.
const counter = document.querySelector("[data-steps]");
const cards = counter && !location.hash ? [...document.querySelectorAll(".question")] : [];
let current = null;

export function showStep(card) {
  if (!cards.includes(card)) return;
  current = card;
  for (const other of cards) other.hidden = other !== card;
  counter.hidden = false;
  counter.querySelector("span").textContent = cards.indexOf(card) + 1;
  document.querySelector("button[name=back][data-first-page]")?.toggleAttribute("hidden", card === cards[0]);
}

// Returns whether there was a question in that direction.
export function step(direction) {
  const card = current && cards[cards.indexOf(current) + direction];
  if (!card) return false;
  showStep(card);
  card.tabIndex = -1;
  card.focus({ preventScroll: true });
  counter.scrollIntoView();
  return true;
}

if (cards.length > 1) {
  showStep(cards.find((card) => !card.hasAttribute("data-counted")) ?? cards[0]);
  counter.querySelector("button").addEventListener("click", () => {
    for (const card of cards.splice(0)) card.hidden = false;
    counter.hidden = true;
    current = null;
  });
}
