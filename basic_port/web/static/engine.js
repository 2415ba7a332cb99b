// Python, as the page sees it: one request at a time, in a worker that can be stopped.

/**
 * @typedef {Record<string, string>} Fields
 * @typedef {{ part: string, lang: string, action: string, fields: Fields }} Request
 * @typedef {{ regions: Fields, hints: Fields, files: Fields, saved: string | null }} Reply
 */

const PATIENCE = 400; // milliseconds of work that need no sign of progress

/** The user's files, by the path that Python knows them by. @type {Map<string, File>} */
export const userFiles = new Map();

/** @type {Worker | undefined} */
let worker;
/** @type {((reply: Reply | null) => void) | undefined} */
let settle;
let hasAnswered = false;

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {"starting" | "working" | "failed" | "ready"} state */
function showState(state) {
  document.body.dataset.state = state;
}

function startWorker() {
  /** @type {Fields} */
  const packed = {};
  for (const script of document.querySelectorAll("script[data-file]")) {
    packed[script.getAttribute("data-file") ?? ""] = script.textContent ?? "";
  }
  const source = new Blob([byId("worker").textContent ?? ""], { type: "text/javascript" });
  const started = new Worker(URL.createObjectURL(source));
  started.onmessage = ({ data }) => {
    if (data.progress) showProgress(data.progress[0], data.progress[1]);
    else if (data.reply) finish(JSON.parse(data.reply));
    else fail(data.failure);
  };
  started.onerror = (event) => fail(event.message);
  started.postMessage({ packed });
  hasAnswered = false;
  return started;
}

/** @param {number} done @param {number} count */
function showProgress(done, count) {
  const bar = byId("progress");
  if (done < count) bar.setAttribute("value", String(done / count));
  else bar.removeAttribute("value");
}

/** @param {Reply | null} reply */
function finish(reply) {
  hasAnswered = reply !== null;
  showState("ready");
  showProgress(0, 0);
  settle?.(reply);
}

/** @param {string} reason */
function fail(reason) {
  cancel();
  byId("failure").textContent = reason;
  showState("failed");
}

/** A page on a disk cannot interrupt its worker. So it ends it, and the next request starts another. */
export function cancel() {
  worker?.terminate();
  worker = undefined;
  finish(null);
}

/** The reply, or null if there is none. @param {Request} request @returns {Promise<Reply | null>} */
export async function ask(request) {
  if (document.readyState === "loading") {
    await new Promise((loaded) => document.addEventListener("DOMContentLoaded", loaded));
  }
  worker ??= startWorker();
  if (!hasAnswered) showState("starting");
  const timer = hasAnswered ? setTimeout(() => showState("working"), PATIENCE) : undefined;
  worker.postMessage({ request: JSON.stringify(request), files: userFiles });
  /** @type {Reply | null} */
  const reply = await new Promise((resolve) => {
    settle = resolve;
  });
  clearTimeout(timer);
  return reply;
}
