// A search box above a long list of choices. What is ticked stays in sight.
for (const list of document.querySelectorAll("[data-filter]")) {
  const choices = [...list.querySelectorAll(".choice")];
  const box = Object.assign(document.createElement("input"), { type: "search" });
  const label = Object.assign(document.createElement("label"), { className: "filter" });
  const none = Object.assign(document.createElement("p"), { className: "hint", role: "status" });
  label.append(list.dataset.filter, box);
  choices[0].before(label);
  list.append(none);

  box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  box.addEventListener("input", () => {
    const query = box.value.trim().toLowerCase();
    const matches = (text) =>
      /^\d+$/.test(query) ? text.startsWith(`${query}:`) : query.split(/\s+/).every((word) => text.includes(word));
    const found = choices.filter((choice) => matches(choice.textContent.trim().toLowerCase()));
    for (const choice of choices) choice.hidden = !found.includes(choice) && !choice.control.checked;
    none.textContent = found.length ? "" : list.dataset.none;
  });
}
