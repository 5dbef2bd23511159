// A double click sends a form once. The guard lifts by itself, in case the reply never comes.
const PATIENCE_MILLISECONDS = 4000;
let lastSent = -Infinity;

document.addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  if (event.timeStamp - lastSent < PATIENCE_MILLISECONDS) event.preventDefault();
  else lastSent = event.timeStamp;
});
addEventListener("pageshow", () => (lastSent = -Infinity));
