// Saves each answer as it is given and shows whether it is saved. Without this script the form still works.
import { Outbox } from "./outbox.js";
import { showStep, step } from "./steps.js";
import { showAids } from "./aids.js";

const TYPING_PAUSE_MILLISECONDS = 700;
const DOUBLE_TAP_MILLISECONDS = 500;

const banner = document.querySelector("#unsaved");
const form = document.querySelector("form[data-save]");
const questions = [...document.querySelectorAll(".question")];
const outbox = banner && new Outbox(banner.dataset.home, showReply);
const failing = new Map(); // By question, the refusal; null when the server was not reached.
let isTouched = false;
let shownAt = 0;
let typingPause;

const controls = (part) => [...part.querySelectorAll("[name]:not(button)")];
const isTicked = (control) => ["radio", "checkbox"].includes(control.type);
const field = (question, name) => question.querySelector(`[name="${question.id}-${name}"]`);
const editOf = (question) => ({ url: form.dataset.save, question: question.id });
const questionOf = (edit) => (edit.url === form?.dataset.save ? document.getElementById(edit.question) : null);

function valuesOf(part) {
  const given = controls(part).filter((control) => !isTicked(control) || control.checked);
  return given.map((control) => [control.name, control.value]);
}

function fill(part, values) {
  for (const control of controls(part)) {
    if (isTicked(control)) control.checked = values.get(control.name) === control.value;
    else control.value = values.get(control.name) ?? "";
  }
}

function queue(question) {
  outbox.put({ ...editOf(question), page: location.pathname, fields: [...valuesOf(question), ["round", form.elements.round.value]] });
  show(question, "saving", banner.dataset.saving);
}

function show(question, tone, status) {
  question.dataset.tone = tone;
  question.querySelector(".status").textContent = status;
  question.querySelector("[data-decision]").hidden = true;
}

function showReply(edit, reply) {
  const question = questionOf(edit);
  if (!reply || ["conflict", "refused"].includes(reply.outcome)) failing.set(edit.question, reply);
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
  question.toggleAttribute("data-needs-attention", Boolean(reply.needs_attention));
  if (reply.outcome === "saved") return count(question, reply.tone === "saved");
  question.dataset.newerRevision = reply.revision ?? field(question, "revision").value;
  question.querySelector("[data-decision]").hidden = reply.outcome === "gone";
}

function showBanner() {
  const stuck = outbox.waiting.find((edit) => failing.has(edit.question));
  banner.hidden = !stuck;
  if (!stuck) return;
  banner.querySelector("a").href = `${stuck.page}#${stuck.question}`;
  // The question's own page is out of reach once the answers are submitted or closed, so say it here.
  const refusal = questionOf(stuck) ? null : failing.get(stuck.question);
  const details = banner.querySelector("[data-refused]");
  details.hidden = !refusal;
  banner.querySelector("a").hidden = refusal?.outcome === "refused";
  details.firstElementChild.textContent = refusal && `${refusal.summary} ${refusal.status}`;
  details.lastElementChild.onclick = () => {
    outbox.drop(stuck);
    showBanner();
  };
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
  let setAside = new Map(); // So that a slip onto "cannot judge" can be undone.
  question.addEventListener("input", ({ target }) => {
    isTouched = true;
    if (target === cannotJudge) {
      const before = new Map(valuesOf(answer));
      fill(answer, cannotJudge.checked ? new Map() : setAside);
      setAside = before;
    }
    if (answer.contains(target)) cannotJudge.checked = false;
    // Where there are two ways to answer, using one clears the other.
    const way = target.closest("[data-way]");
    for (const other of way ? answer.querySelectorAll("[data-way]") : []) if (other !== way) fill(other, new Map());
    showAids(question);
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
    for (const fold of question.querySelectorAll("details")) fold.open ||= valuesOf(fold).some(([, text]) => text);
    show(question, "saving", banner.dataset.saving);
  }
}

function saveBeforeLeaving() {
  form?.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { submitter } = event;
    const { goesTo } = submitter.dataset;
    // The second tap of a double tap on the previous page's button would skip this page.
    if (goesTo && !isTouched && event.timeStamp - shownAt < DOUBLE_TAP_MILLISECONDS) return;
    await outbox.flush();
    // Half an answer stops the expert once; an unsaved one, until it is saved.
    const unfinished = goesTo && form.querySelector("[data-needs-attention]:not([data-warned])");
    const obstacle = outbox.waiting.map(questionOf).find(Boolean) ?? unfinished;
    if (obstacle) {
      showStep(obstacle);
      obstacle.toggleAttribute("data-warned", true);
      obstacle.querySelector(".status").scrollIntoView({ block: "center" });
    } else if (goesTo) {
      if (!step(submitter.name === "back" ? -1 : 1)) return location.assign(goesTo);
      [isTouched, shownAt] = [false, performance.now()];
    } else {
      form.append(Object.assign(document.createElement("input"), { type: "hidden", name: submitter.name, value: submitter.value }));
      form.submit();
    }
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
questions.forEach(showAids);
