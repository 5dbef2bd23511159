// Saves each answer as it is given and shows whether it is saved. Without this script the form still works.
import { Outbox } from "./outbox.js";

const TYPING_PAUSE_MILLISECONDS = 700;

const banner = document.querySelector("#unsaved");
const form = document.querySelector("form[data-save]");
const questions = [...document.querySelectorAll(".question")];
const outbox = banner && new Outbox(banner.dataset.home, showReply);
const failing = new Set();
let typingPause;

const controls = (part) => [...part.querySelectorAll("[name]")];
const isTicked = (control) => ["radio", "checkbox"].includes(control.type);
const field = (question, name) => question.querySelector(`[name="${question.id}-${name}"]`);
const editOf = (question) => ({ url: form.dataset.save, question: question.id });
const questionOf = (edit) => (edit.url === form?.dataset.save ? document.getElementById(edit.question) : null);

function fill(part, values) {
  for (const control of controls(part)) {
    if (isTicked(control)) control.checked = values.get(control.name) === control.value;
    else control.value = values.get(control.name) ?? "";
  }
}

function queue(question) {
  const given = controls(question).filter((control) => !isTicked(control) || control.checked);
  const fields = given.map((control) => [control.name, control.value]);
  outbox.put({ ...editOf(question), page: location.pathname, fields });
  show(question, "saving", banner.dataset.saving);
}

function show(question, tone, status) {
  question.dataset.tone = tone;
  question.querySelector(".status").textContent = status;
  question.querySelector("[data-decision]").hidden = true;
}

function showReply(edit, reply) {
  const question = questionOf(edit);
  if (!reply || ["conflict", "refused"].includes(reply.outcome)) failing.add(edit.question);
  else failing.delete(edit.question);
  showBanner();
  if (!question) {
    // An answer that had waited on this device has arrived, and this list of answers is out of date.
    if (!form && !outbox.waiting.length) location.reload();
    return;
  }
  if (!reply) return show(question, "failed", banner.dataset.offline);
  if (reply.outcome === "saved") field(question, "revision").value = reply.revision;
  if (reply.isSuperseded) return;
  show(question, reply.tone ?? "failed", reply.status);
  if (reply.outcome === "saved") return count(question, reply.tone === "saved");
  question.dataset.newerRevision = reply.revision;
  question.querySelector("[data-decision]").hidden = reply.outcome === "gone";
}

function showBanner() {
  const stuck = outbox.waiting.find((edit) => failing.has(edit.question));
  banner.hidden = !stuck;
  if (stuck) banner.querySelector("a").href = `${stuck.page}#${stuck.question}`;
}

function count(question, isComplete) {
  const bar = document.querySelector(".progress progress");
  bar.value += isComplete - question.hasAttribute("data-counted");
  question.toggleAttribute("data-counted", isComplete);
  document.querySelector(".progress span").textContent = bar.value;
}

function watch(question) {
  const answer = question.querySelector(".answer");
  const cannotJudge = field(question, "cannot");
  question.addEventListener("input", ({ target }) => {
    if (target === cannotJudge && cannotJudge.checked) fill(answer, new Map());
    if (answer.contains(target)) cannotJudge.checked = false;
    if (!form) return;
    queue(question);
    clearTimeout(typingPause);
    typingPause = setTimeout(() => outbox.flush(), isTicked(target) ? 0 : TYPING_PAUSE_MILLISECONDS);
  });
  question.querySelector("[data-keep]").addEventListener("click", () => {
    field(question, "revision").value = question.dataset.newerRevision;
    queue(question);
    outbox.flush();
  });
  question.querySelector("[data-drop]").addEventListener("click", () => {
    outbox.drop(editOf(question));
    location.reload();
  });
}

function restoreWaitingEdits() {
  for (const edit of outbox.waiting) {
    const question = questionOf(edit);
    if (!question) continue;
    fill(question, new Map(edit.fields));
    if (field(question, "comment").value) field(question, "comment").closest("details").open = true;
    show(question, "saving", banner.dataset.saving);
  }
}

function saveBeforeLeaving() {
  form?.addEventListener("submit", async (event) => {
    event.preventDefault();
    await outbox.flush();
    const unsaved = outbox.waiting.map(questionOf).find(Boolean);
    if (unsaved) unsaved.querySelector(".status").scrollIntoView({ block: "center" });
    else location.assign(event.submitter.dataset.goesTo);
  });
  document.querySelector("[data-needs-all-saved]")?.addEventListener("submit", (event) => {
    const here = location.pathname.replace(/review\/$/, "");
    if (!outbox.waiting.some((edit) => edit.url.startsWith(here))) return;
    event.preventDefault();
    outbox.flush();
  });
  document.addEventListener("visibilitychange", () => outbox.flush());
  addEventListener("beforeunload", (event) => failing.size && outbox.waiting.some(questionOf) && event.preventDefault());
}

questions.forEach(watch);
if (outbox) {
  restoreWaitingEdits();
  saveBeforeLeaving();
  outbox.flush();
}
