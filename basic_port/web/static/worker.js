// The worker: it starts Python from the page's own bytes, and hands it each request.
// `engine.js` joins Pyodide's scripts and the function `unpacked` to the front of this one.

import { unpacked } from "./engine.js";

/**
 * @typedef {{ mkdirTree(path: string): void, unlink(path: string): void,
 *   analyzePath(path: string): { exists: boolean }, readFile(path: string): Uint8Array,
 *   writeFile(path: string, content: string | Uint8Array): void,
 *   utime(path: string, accessed: number, modified: number): void }} FileSystem
 * @typedef {{ FS: FileSystem, runPython(code: string): any }} Pyodide
 * @typedef {{ name: string, modified: number, content: ArrayBuffer }} Upload
 * @typedef {{ address: string | null, event: object }} Request
 * @typedef {{ request: Request, stored: import("./database.js").Files, uploads: Upload[] }} Job
 */

const CODE = "/app";
const VISIT = "/visit"; // the folder that `exchange.respond` works in
const IDLE_DELAY = 200; // the milliseconds without a request after which a screen is loaded
const scope =
  /** @type {Worker & { loadPyodide(options: object): Promise<Pyodide>, report: unknown }} */ (
    /** @type {unknown} */ (self)
  );

/** @type {Promise<Pyodide> | undefined} */
let python;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let idleTimer;

/** @param {Record<string, string>} packed */
function startPyodide(packed) {
  // Pyodide asks for its files by address. It gets them from the page, and nothing is fetched.
  self.fetch = async (address) => {
    const name = String(address).split("/").pop() ?? "";
    return unpacked(packed[name], name.endsWith(".wasm") ? "application/wasm" : undefined);
  };
  return scope.loadPyodide({ indexURL: "https://embedded.invalid/" });
}

/** Write a file or, if its content is null, remove it.
 * @param {FileSystem} fs @param {string} path @param {string | Uint8Array | null} content */
function write(fs, path, content) {
  fs.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  if (content !== null) fs.writeFile(path, content);
  else if (fs.analyzePath(path).exists) fs.unlink(path);
}

/** @param {FileSystem} fs @param {string} path */
function read(fs, path) {
  return fs.analyzePath(path).exists ? fs.readFile(path) : null;
}

/** @param {Record<string, string>} packed */
async function startPython(packed) {
  const [pyodide, sources, extra] = await Promise.all([
    startPyodide(packed),
    unpacked(packed["package.json"]).json(),
    unpacked(packed["extra.zip"]).arrayBuffer(),
  ]);
  for (const [name, text] of Object.entries(sources)) write(pyodide.FS, `${CODE}/${name}`, text);
  write(pyodide.FS, `${CODE}/extra.zip`, new Uint8Array(extra));
  /** @param {number} done @param {number} count */
  scope.report = (done, count) => scope.postMessage({ progress: [done, count] });
  pyodide.runPython(`
    import sys, js
    sys.dont_write_bytecode = True
    sys.path[:0] = ["${CODE}"]
    sys.path.append("${CODE}/extra.zip")
    from basic_port.web.exchange import load_screens, respond
    def progress(done, count): js.report(done, count)
    def answer(request): return respond(request, "${VISIT}", progress)
    screens = load_screens()
  `);
  return pyodide;
}

/** Load the other screens' code, one at a time, for as long as no request comes.
 * @param {Pyodide} pyodide */
function loadWhileIdle(pyodide) {
  idleTimer = setTimeout(() => {
    if (pyodide.runPython("bool(next(screens, None))")) loadWhileIdle(pyodide);
  }, IDLE_DELAY);
}

/** Write each of the user's files into a folder of its own, and return their paths.
 * @param {FileSystem} fs @param {Upload[]} uploads */
function writeUploads(fs, uploads) {
  return uploads.map(({ name, modified, content }, index) => {
    const path = `${VISIT}/uploads/${index}/${name.replaceAll("/", "_")}`;
    write(fs, path, new Uint8Array(content));
    fs.utime(path, modified, modified);
    return path;
  });
}

/** @param {Pyodide} pyodide @param {Job} job */
function answer(pyodide, { request, stored, uploads }) {
  const fs = pyodide.FS;
  for (const [name, content] of stored) write(fs, `${VISIT}/stored/${name}`, content);
  if (request.address === null) return { reply: null, changed: new Map() };
  const paths = writeUploads(fs, uploads);
  const event = { ...request.event, uploads: paths };
  const reply = JSON.parse(pyodide.runPython("answer")(JSON.stringify({ ...request, event })));
  /** @type {{ changed: string[], downloads: string[] }} */
  const { changed, downloads } = reply;
  const downloadPaths = downloads.map((_, index) => `${VISIT}/downloads/${index}`);
  reply.downloads = new Map(downloads.map((name, index) => [name, read(fs, downloadPaths[index])]));
  for (const path of [...paths, ...downloadPaths]) write(fs, path, null);
  const contents = changed.map((name) => read(fs, `${VISIT}/stored/${name}`));
  return { reply, changed: new Map(changed.map((name, index) => [name, contents[index]])) };
}

/** @param {MessageEvent<Job | { packed: Record<string, string> }>} event */
scope.onmessage = async ({ data }) => {
  if ("packed" in data) {
    python = startPython(data.packed);
    return;
  }
  try {
    const pyodide = await /** @type {Promise<Pyodide>} */ (python);
    clearTimeout(idleTimer);
    scope.postMessage(answer(pyodide, data));
    loadWhileIdle(pyodide);
  } catch (error) {
    scope.postMessage({ failure: String(error).trim().split("\n").pop() });
  }
};
