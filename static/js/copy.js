// The "Copy link" buttons.
for (const button of document.querySelectorAll("[data-copied]")) {
  const label = button.textContent;
  button.addEventListener("click", async () => {
    const link = button.previousElementSibling;
    link.select();
    // The clipboard interface is missing on plain HTTP, which is how many plant networks serve pages.
    const copied = await (navigator.clipboard?.writeText(link.value) ?? Promise.reject()).then(
      () => true,
      () => document.execCommand("copy"),
    );
    if (!copied) return;
    button.textContent = button.dataset.copied;
    setTimeout(() => (button.textContent = label), 2000);
  });
}
