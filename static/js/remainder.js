// How much of 100% an expert has still to spread. A guide only: the server reads the numbers itself.
export function showRemainder(question) {
  const line = question.querySelector(".remainder");
  if (!line) return;
  const placed = [...question.querySelectorAll(".share input")].reduce((sum, box) => sum + read(box.value), 0);
  const left = Math.round((100 - placed) * 1e6) / 1e6;
  const { dataset } = line;
  if (Number.isNaN(left)) line.textContent = "";
  else line.textContent = left === 0 ? dataset.done : `${left > 0 ? dataset.left : dataset.over} ${Math.abs(left)}%`;
}

// In both the Arabic and the Persian run of digits, the last four bits of the code are the digit.
const read = (text) =>
  Number(
    text
      .normalize("NFKC")
      .replace(/[٠-٩۰-۹]/g, (digit) => digit.charCodeAt(0) % 16)
      .replace(/[,٫]/, ".")
      .replace(/[%٪]/, ""),
  );
