// The four parts: each sends its fields to Python, and shows what comes back.

import { ask, byId, cancel } from "./engine.js";
import { controlsIn, recalled, showFields } from "./fields.js";

/** @typedef {import("./engine.js").Fields} Fields @typedef {import("./engine.js").Reply} Reply */

/** @type {Record<string, Fields>} */
export const fieldsOf = { explore: {}, practise: recalled("practise"), teach: {}, book: {} };
/** Files that Python has made, in base64, by name. @type {Fields} */
const made = {};
/** The HTML last put in each region, so that an unchanged one keeps its focus. @type {WeakMap<Element, string>} */
const lastHtml = new WeakMap();
/** What Python has still to be asked. @type {{ part: string, action: string }[]} */
const waiting = [];
let isAsking = false;

/** @param {string} part */
export function formOf(part) {
  return /** @type {HTMLFormElement} */ (document.querySelector(`form[data-part="${part}"]`));
}

/** Ask for a part's answer. While a slider moves, only its latest position waits.
 * @param {string} part @param {string} [action] */
export async function refresh(part, action = "") {
  if (!waiting.some((job) => job.part === part && job.action === action)) {
    waiting.push({ part, action });
  }
  if (isAsking) return;
  isAsking = true;
  document.body.dataset.busy = "";
  for (let job = waiting.shift(); job; job = waiting.shift()) {
    const lang = document.documentElement.lang;
    const reply = await ask({ ...job, lang, fields: fieldsOf[job.part] });
    if (reply) showReply(job.part, reply);
  }
  isAsking = false;
  delete document.body.dataset.busy;
}

/** Stop the work, and that which waits. What is on show may no longer go with the controls. */
export function stop() {
  waiting.length = 0;
  cancel();
  for (const id of ["chart", "view", "pages"]) byId(id).classList.add("stale");
}

/** @param {string} part @param {Reply} reply */
function showReply(part, reply) {
  const form = formOf(part);
  for (const [id, html] of Object.entries(reply.regions)) {
    const region = byId(id);
    region.classList.remove("stale");
    if (lastHtml.get(region) === html) continue;
    region.innerHTML = html; // Python has escaped the user's text, and the policy lets no script run
    lastHtml.set(region, html);
  }
  for (const control of controlsIn(form)) {
    if (control.name in reply.hints) control.setAttribute("placeholder", reply.hints[control.name]);
  }
  showFields(form, fieldsOf[part]);
  Object.assign(made, reply.files);
  if (reply.saved) download(reply.saved);
}

/** @param {string} name */
export function download(name) {
  const bytes = Uint8Array.from(atob(made[name]), (letter) => letter.charCodeAt(0));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes]));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
