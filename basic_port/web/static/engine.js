// Python, as the page sees it: one request at a time, in a worker that can be stopped.

import { canStore, filesForPython, keepFiles } from "./database.js";
import { courseOfPage } from "./scorm.js";

/** What the user did with a control. `visit.Event` in Python describes its fields.
 * `isOngoing` says that the user is still moving the slider, or typing.
 * @typedef {{ action: string, name: string, value: string, previous?: string,
 *   files?: File[], isOngoing?: boolean }} ControlEvent
 */
/** A screen. `visit.Screen` in Python describes its fields.
 * @typedef {{ html: string, title: string, announcement: string, place: string }} View */
/** A screen, the address that it has, and the files to hand to the user.
 * @typedef {View & { address: string, addsToHistory: boolean,
 *   downloads: Map<string, Uint8Array>, course?: import("./scorm.js").CourseReport }} Reply
 */

const PATIENCE = 400; // the milliseconds of work that need no sign of progress
const PYODIDE_SCRIPTS = ["pyodide.js", "pyodide.asm.js"];

/** @type {Promise<Worker> | undefined} */
let worker;
/** Hands the worker's next message to whoever waits for it. Null means that there will be none.
 * @type {(message: any) => void} */
let deliver = () => {};
let hasStarted = false;

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {"starting" | "working" | "failed" | "ready"} state */
function showState(state) {
  document.body.dataset.state = state;
}

/** Return a file of the page that is packed as gzip in base64. @param {string} base64 */
export function unpacked(base64, type = "application/octet-stream") {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  // A Blob would be the usual source of a stream, but WebKit cannot read one in a page on a disk.
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "Content-Type": type } });
}

async function startWorker() {
  if (document.readyState === "loading") {
    await new Promise((loaded) => document.addEventListener("DOMContentLoaded", loaded));
  }
  /** @type {Record<string, string>} */
  const packed = {};
  for (const script of document.querySelectorAll("script[data-file]")) {
    packed[script.getAttribute("data-file") ?? ""] = script.textContent ?? "";
  }
  // On a disk, WebKit lets a worker import no scripts, so all that it needs is joined into one.
  const pyodide = await Promise.all(PYODIDE_SCRIPTS.map((name) => unpacked(packed[name]).text()));
  const source = [...pyodide, String(unpacked), byId("worker").textContent].join(";\n");
  const started = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  started.onmessage = ({ data }) => {
    if (data.progress) showProgress(data.progress[0], data.progress[1]);
    else if (data.failure) fail(data.failure);
    else deliver(data);
  };
  started.onerror = (event) => fail(event.message);
  started.postMessage({ packed });
  return started;
}

/** @param {number} done @param {number} count */
function showProgress(done, count) {
  if (done < count) byId("progress").setAttribute("value", String(done / count));
  else byId("progress").removeAttribute("value");
}

/** @param {string} reason */
function fail(reason) {
  cancel();
  byId("failure").textContent = reason;
  showState("failed");
}

/** End the worker, as a page on a disk cannot interrupt it. The next request starts another. */
export function cancel() {
  // A worker that could not start has nothing to end, and its failure has been shown.
  worker?.then((running) => running.terminate()).catch(() => {});
  worker = undefined;
  hasStarted = false;
  showState("ready");
  deliver(null);
}

/** Read the user's files here, because WebKit's worker cannot. Any folder is left out.
 * @param {File[]} files */
async function readUploads(files) {
  const uploads = await Promise.all(
    files.map(async (file) => ({
      name: file.name,
      modified: file.lastModified,
      content: await file.arrayBuffer().catch(() => null),
    })),
  );
  return uploads.filter((upload) => upload.content);
}

/** Start Python if need be, and ask it for the screen at an address, after any use of a control.
 * @param {string | null} address Null only waits until Python has started.
 * @param {ControlEvent} [controlEvent]
 * @returns {Promise<Reply | null>} Null if there is no screen, as when the work is cancelled. */
export async function ask(address, controlEvent) {
  if (!hasStarted) showState("starting");
  const timer = hasStarted ? setTimeout(() => showState("working"), PATIENCE) : undefined;
  const answered = new Promise((resolve) => {
    deliver = resolve;
  });
  const { files = [], isOngoing, ...event } = controlEvent ?? {};
  worker ??= startWorker();
  Promise.all([worker, filesForPython(!hasStarted), readUploads(files)])
    .then(([running, stored, uploads]) => {
      const { lang } = document.documentElement;
      const request = { address, lang, event, canStore: canStore(), course: courseOfPage() };
      running.postMessage({ request, stored, uploads });
    })
    .catch((error) => fail(String(error)));
  const message = await answered;
  clearTimeout(timer);
  if (!message) return null;
  hasStarted = true;
  await keepFiles(message.changed);
  showState("ready");
  return message.reply;
}
