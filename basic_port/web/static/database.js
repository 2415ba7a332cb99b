// The files that the browser keeps for Python, in its IndexedDB. If the browser refuses to store
// anything, they are kept in memory, and last until the page is closed.

import { packagedMethod } from "./scorm.js";

/** The content of each file by its name. Null is a file that has been removed.
 * @typedef {Map<string, Uint8Array | null>} Files */

const DATABASE = "basic-port";
const FILES = "files";
// This entry gets a new random value with every change, so that another tab can tell of the change.
// No file has this name, because Python escapes the spaces in a file's name.
const STAMP = "last change";

/** @type {Files} */
const files = new Map();
let knownStamp = "";
// A SCORM package stores nothing here, because its students may share a computer.
let isRefused = Boolean(packagedMethod);
/** @type {Promise<IDBDatabase> | undefined} */
let database;

/** Whether what is stored will outlast the page. */
export function canStore() {
  return !isRefused;
}

/** Whether a lab has changed since its teacher's file was saved. See `kept_labs.py`. */
export function hasUnsavedLab() {
  return [...files].some(([name, content]) => content && name.startsWith("unsaved-"));
}

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** @param {IDBTransactionMode} mode */
async function openFiles(mode) {
  if (!database) {
    const request = indexedDB.open(DATABASE);
    request.onupgradeneeded = () => request.result.createObjectStore(FILES);
    database = resultOf(request);
  }
  return (await database).transaction(FILES, mode).objectStore(FILES);
}

/** Read the files again if another tab has changed them, and return whether it has. */
async function refreshFiles() {
  const store = await openFiles("readonly");
  const stamp = (await resultOf(store.get(STAMP))) ?? "";
  if (stamp === knownStamp) return false;
  const [names, contents] = await Promise.all([
    resultOf(store.getAllKeys()),
    resultOf(store.getAll()),
  ]);
  for (const name of files.keys()) files.set(name, null);
  for (const [index, name] of names.entries()) {
    if (name !== STAMP) files.set(String(name), contents[index]);
  }
  knownStamp = stamp;
  return true;
}

/** Return the files that Python has yet to see.
 * @param {boolean} hasJustStarted Whether Python has seen none of them.
 * @returns {Promise<Files>} */
export async function filesForPython(hasJustStarted) {
  let haveChanged = false;
  try {
    if (!isRefused) haveChanged = await refreshFiles();
  } catch {
    isRefused = true;
  }
  // An earlier release kept the answers of Practise in localStorage.
  const oldAnswers = !packagedMethod && (hasJustStarted || haveChanged) && recalled("practise");
  if (oldAnswers) files.set("old-practice-form", new TextEncoder().encode(oldAnswers));
  return hasJustStarted || haveChanged ? files : new Map();
}

/** Store the files that Python has changed. @param {Files} changed */
export async function keepFiles(changed) {
  for (const [name, content] of changed) files.set(name, content);
  if (isRefused || changed.size === 0) return;
  try {
    const store = await openFiles("readwrite");
    const hasOtherTabWritten = ((await resultOf(store.get(STAMP))) ?? "") !== knownStamp;
    for (const [name, content] of changed) {
      if (content) store.put(content, name);
      else store.delete(name);
    }
    const stamp = String(Math.random());
    store.put(stamp, STAMP);
    if (!hasOtherTabWritten) knownStamp = stamp; // otherwise the next request reads all again
    await new Promise((resolve, reject) => {
      store.transaction.oncomplete = resolve;
      store.transaction.onabort = reject; // as when the disk is full
    });
  } catch {
    isRefused = true;
  }
}

/** Return a small text that must be known before Python starts, or "" if there is none.
 * @param {string} key @param {"localStorage" | "sessionStorage"} [where] */
export function recalled(key, where = "localStorage") {
  try {
    return window[where].getItem(`basic-port ${key}`) ?? "";
  } catch {
    return "";
  }
}

/** @param {string} key @param {string} text @param {"localStorage" | "sessionStorage"} [where] */
export function remember(key, text, where = "localStorage") {
  try {
    window[where].setItem(`basic-port ${key}`, text);
  } catch {
    // The browser refuses, so the text is forgotten when the page is closed.
  }
}

/** Keep what has been typed in a box until Python has stored it, in case of a reload.
 * @param {import("./engine.js").ControlEvent} event */
export function keepDraft(event) {
  if (packagedMethod) return;
  const events = { ...draftsAt(location.hash), [event.name]: event };
  remember("drafts", JSON.stringify({ [location.hash]: events }), "sessionStorage");
}

/** Return the drafts that were typed at an address, by the names of their boxes.
 * @param {string} address @returns {Record<string, import("./engine.js").ControlEvent>} */
export function draftsAt(address) {
  return JSON.parse(recalled("drafts", "sessionStorage") || "{}")[address] ?? {};
}

export function forgetDrafts() {
  remember("drafts", "", "sessionStorage");
}
