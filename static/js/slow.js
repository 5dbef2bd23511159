// A browser shows nothing while a download is being made.
const note = document.querySelector("[data-wait]");
for (const link of document.querySelectorAll("[data-slow]")) {
  link.addEventListener("click", () => {
    note.textContent = note.dataset.wait;
    setTimeout(() => (note.textContent = ""), 30000);
  });
}
