// Keeping the screen in step with the address: asking Python in turn, and showing its replies.

import { forgetDrafts } from "./database.js";
import { ask, byId, cancel } from "./engine.js";
import { morphChildren, resetControls } from "./morph.js";
import { packagedMethod, tellPlatform } from "./scorm.js";

/** @typedef {import("./engine.js").ControlEvent} ControlEvent */
/** @typedef {import("./engine.js").View} View */

/** One entry of the browser's history. Python may change its address, as when a slider moves.
 * @typedef {{ address: string }} Entry */

/** @type {Entry} */
let entry = { address: "#" };
/** What Python has still to be asked. Each event goes with the entry at which it happened, even if
 * the user has followed a link since.
 * @type {{ entry: Entry | null, event?: ControlEvent }[]} */
const waiting = [];
let isAsking = false;
/** The address and the place of the screen on show. */
let shown = { address: "", place: "" };
/** The box that is being typed in, or the slider that is being moved. @type {Element | null} */
let controlInUse = null;
/** What has been scrolled into view already, and is now left to the user.
 * @type {WeakSet<Element>} */
let revealed = new WeakSet();

/** @param {Element | null} control */
export function setControlInUse(control) {
  controlInUse = control;
}

/** @param {string} address */
function prewritten(address) {
  const templates = [...document.querySelectorAll("template")];
  const { lang } = document.documentElement;
  return templates.find((each) => each.dataset.address === address && each.lang === lang);
}

/** Show the screen at the page's address. One that was written into the page needs no Python. */
export function showAddress() {
  entry = { address: location.hash || "#" };
  const own = packagedMethod ? undefined : prewritten(entry.address);
  const template = own ?? (shown.address ? undefined : prewritten("waiting"));
  if (template) {
    const title = template.dataset.title ?? "";
    show({ html: template.innerHTML, title, announcement: "", place: own ? entry.address : "" });
  }
  enqueue(own ? null : entry);
}

/** Tell Python what the user has done. Of an ongoing change, only the latest state waits.
 * @param {ControlEvent} event */
export function report(event) {
  const last = waiting.at(-1);
  if (event.isOngoing && last?.event?.isOngoing && last.event.name === event.name)
    last.event = event;
  else enqueue(entry, event);
}

/** @param {Entry | null} where Null only starts Python. @param {ControlEvent} [event] */
async function enqueue(where, event) {
  waiting.push({ entry: where, event });
  if (isAsking) return;
  isAsking = true;
  document.body.dataset.busy = "";
  for (let job = waiting.shift(); job; job = waiting.shift()) {
    if (job.entry && job.entry !== entry && !job.event) continue; // the user has already left
    const reply = await ask(job.entry?.address ?? null, job.event);
    if (!reply || !job.entry) continue;
    for (const [name, content] of reply.downloads) download(name, content);
    // If the platform has just failed to record, the screen is written again to say so.
    if (reply.course && tellPlatform(reply.course)) waiting.push({ entry });
    job.entry.address = reply.address;
    if (job.entry !== entry) continue;
    if (reply.address !== location.hash) {
      history[reply.addsToHistory ? "pushState" : "replaceState"](null, "", reply.address);
    }
    show(reply);
  }
  if (!controlInUse) forgetDrafts();
  isAsking = false;
  delete document.body.dataset.busy;
}

/** Stop the work and all that waits, and return to the address of the screen on show. */
export function stop() {
  waiting.length = 0;
  cancel();
  entry = { address: shown.place ? shown.address : "#" };
  history.replaceState(null, "", entry.address);
  if (shown.place) resetControls(byId("app"), null);
  else showAddress();
}

/** @param {View} view */
function show(view) {
  const app = byId("app");
  const model = document.createElement("template");
  // Python has escaped the user's text, and the page's policy would let no script in it run.
  model.innerHTML = view.html;
  const hadFocus = document.activeElement !== document.body;
  const hadNotice = app.querySelector(".notices button");
  morphChildren(app, model.content);
  if (waiting.length === 0) resetControls(app, controlInUse);
  document.title = view.title ? `${view.title} · basic-port` : "basic-port";
  byId("announcer").textContent = view.announcement;
  const isElsewhere = shown.place !== "" && view.place !== shown.place;
  if (isElsewhere) window.scrollTo(0, 0);
  const question = hadNotice ? null : app.querySelector(".notices .buttons button");
  if (question) focus(question);
  else if (isElsewhere || (hadFocus && document.activeElement === document.body)) {
    focus(app.querySelector("h1"));
  }
  byId("tooltip").hidden = true;
  reveal(app);
  shown = { address: entry.address, place: view.place };
}

/** @param {Element | null} element */
function focus(element) {
  if (!(element instanceof HTMLElement)) return;
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

/** Scroll each table or rail to its newly chosen item, without moving the page.
 * @param {Element} app */
function reveal(app) {
  const items = [...app.querySelectorAll("[data-reveal]")];
  for (const item of items.filter((each) => !revealed.has(each))) {
    const box = item.closest(".table, .rail");
    if (!box) continue;
    const [inner, outer] = [item.getBoundingClientRect(), box.getBoundingClientRect()];
    if (inner.top < outer.top || inner.bottom > outer.bottom) {
      box.scrollTop += inner.top - outer.top - outer.height / 2;
    }
    if (inner.left < outer.left || inner.right > outer.right) {
      box.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
    }
  }
  revealed = new WeakSet(items);
}

/** @param {string} name @param {Uint8Array} content */
function download(name, content) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([/** @type {BlobPart} */ (content)]));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
