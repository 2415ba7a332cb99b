// The page: its language, the part on show, and what each control does.

import { byId } from "./engine.js";
import {
  all,
  controlsIn,
  keepFiles,
  recalled,
  remember,
  showFields,
  spread,
  valueIn,
} from "./fields.js";
import { download, fieldsOf, formOf, refresh, stop } from "./parts.js";

const app = byId("app");

/** @param {string} lang */
function showLanguage(lang) {
  document.documentElement.lang = lang;
  const shell = /** @type {HTMLTemplateElement} */ (byId(`shell-${lang}`));
  app.replaceChildren(shell.content.cloneNode(true));
  for (const button of all(app, "[data-lang]")) {
    button.setAttribute("aria-pressed", String(button.dataset.lang === lang));
  }
  for (const [part, fields] of Object.entries(fieldsOf)) showFields(formOf(part), fields);
  showPart();
}

function partOnShow() {
  const asked = location.hash.slice(1);
  return Object.hasOwn(fieldsOf, asked) ? asked : "explore";
}

function showPart() {
  const shown = partOnShow();
  for (const part of Object.keys(fieldsOf)) formOf(part).hidden = part !== shown;
  for (const link of all(app, "header a")) {
    link.setAttribute("aria-current", link.getAttribute("href") === `#${shown}` ? "page" : "false");
  }
  refresh(shown);
}

/** Show and keep a part's fields, once they have changed. @param {boolean} [mustAsk] */
function changed(mustAsk = true) {
  const part = partOnShow();
  if (part === "practise") remember(part, fieldsOf[part]);
  showFields(formOf(part), fieldsOf[part]);
  if (mustAsk) refresh(part);
}

/** Other data start with the reader's options unset. @param {Element} control */
function resetFor(control) {
  const id = control.closest("[data-resets]")?.getAttribute("data-resets");
  for (const { name } of id ? controlsIn(byId(id)) : []) delete fieldsOf[partOnShow()][name];
}

/** @param {Event} event */
function onInput(event) {
  const control = /** @type {HTMLInputElement} */ (event.target);
  const fields = fieldsOf[partOnShow()];
  const isCells = control.name === "pasted";
  if (control.type === "file") {
    keepFiles(fields, control, [...(control.files ?? [])]);
    control.value = ""; // so that the same file can be chosen again, once it is mended
  } else if (control.dataset.mirror) {
    const mark = document.documentElement.lang === "es" ? "," : ".";
    fields[control.dataset.mirror] = control.value.replace(".", mark);
  } else {
    fields[control.name] = valueIn(control);
  }
  // Mending a pasted cell does not make them other data.
  if (!isCells || /** @type {InputEvent} */ (event).inputType === "insertFromPaste")
    resetFor(control);
  changed(isCells || !isTyped(control));
}

/** Half a number is no answer, and no option either: what is typed counts once it is left.
 * @param {Event} event */
function onChange(event) {
  if (isTyped(/** @type {HTMLInputElement} */ (event.target))) changed();
}

/** @param {HTMLInputElement} control */
function isTyped(control) {
  return control.type === "text" || control.type === "textarea";
}

function newSeed() {
  return String(crypto.getRandomValues(new Uint32Array(1))[0]);
}

/** @param {MouseEvent} event */
function onClick(event) {
  const button = /** @type {Element} */ (event.target).closest("button");
  if (!button) return;
  const part = partOnShow();
  const { action, set, lang, renew } = button.dataset;
  if (button.id === "cancel") stop();
  if (action) refresh(part, action);
  if (button.dataset.download) download(button.dataset.download);
  if (set) Object.assign(fieldsOf[part], JSON.parse(set));
  if (renew) fieldsOf[part] = { lab: fieldsOf[part].lab ?? "", [renew]: newSeed() };
  if (set || renew) changed();
  if (lang) {
    remember("language", { lang });
    showLanguage(lang);
    all(app, `[data-lang="${lang}"]`)[0].focus();
  }
}

/** @param {ClipboardEvent} event */
function onPaste(event) {
  const box = /** @type {HTMLInputElement} */ (event.target);
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!box.dataset?.column || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  spread(fieldsOf.practise, box, text);
  changed();
}

/** Enter goes on to the next answer, as in a spreadsheet. @param {KeyboardEvent} event */
function onKey(event) {
  const box = /** @type {HTMLElement} */ (event.target);
  if (event.key !== "Enter" || !box.dataset.column) return;
  const boxes = all(app, "[data-column]");
  boxes[boxes.indexOf(box) + 1]?.focus();
}

/** In Explore, a file may be dropped anywhere. @param {DragEvent} event */
function onDrop(event) {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault();
  const part = partOnShow();
  const zone =
    part === "explore" ? formOf(part) : /** @type {Element} */ (event.target).closest(".drop");
  const input = /** @type {HTMLInputElement | null | undefined} */ (
    zone?.querySelector("[type=file]")
  );
  if (!input) return;
  if (part === "explore") fieldsOf[part].source = "file";
  keepFiles(fieldsOf[part], input, files);
  resetFor(input);
  changed();
}

/** The licences are long, so they are put in when they are opened. */
function onToggle() {
  const texts = /** @type {HTMLTemplateElement | null} */ (document.getElementById("licences"));
  byId("licence-texts").textContent ||= texts?.content.textContent ?? "";
}

function firstLanguage() {
  const known = [recalled("language").lang, ...navigator.languages.map((tag) => tag.slice(0, 2))];
  return known.find((lang) => lang === "en" || lang === "es") ?? "en";
}

app.addEventListener("input", onInput);
app.addEventListener("change", onChange);
app.addEventListener("click", onClick);
app.addEventListener("paste", onPaste);
app.addEventListener("keydown", onKey);
app.addEventListener("toggle", onToggle, true);
app.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", onDrop);
window.addEventListener("hashchange", showPart);
fieldsOf.practise.seed ||= newSeed();
remember("practise", fieldsOf.practise);
fieldsOf.teach.seed = newSeed(); // students have this page too, and could remake a lab of a known seed
document.body.dataset.state = "starting";
showLanguage(firstLanguage());
