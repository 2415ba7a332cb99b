// A form's fields. They are kept apart from its controls, which Python may write anew.

import { userFiles } from "./engine.js";

/**
 * @typedef {import("./engine.js").Fields} Fields
 * @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control
 */

let uploads = 0;

/** @param {Element} root @param {string} selector */
export function all(root, selector) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

/** @param {Element} root */
export function controlsIn(root) {
  return /** @type {Control[]} */ (all(root, "input[name], select[name], textarea[name]"));
}

/** @param {Control} control */
export function valueIn(control) {
  if (control.type !== "checkbox") return control.value;
  return /** @type {HTMLInputElement} */ (control).checked ? "on" : "";
}

/** Make the controls show the fields. @param {Element} form @param {Fields} fields */
export function showFields(form, fields) {
  for (const control of controlsIn(form)) show(control, fields[control.name] ?? "");
  for (const names of all(form, "[data-names-of]")) {
    const paths = (fields[names.dataset.namesOf ?? ""] ?? "").split("\n");
    names.textContent = paths.map((path) => path.split("/").pop()).join(", ");
  }
  showDependants(form);
}

/** An empty field is the control's default. @param {Control} control @param {string} value */
function show(control, value) {
  if (control instanceof HTMLSelectElement) {
    control.value = value;
    if (control.selectedIndex < 0) control.selectedIndex = 0;
  } else if (control instanceof HTMLInputElement && control.type === "radio") {
    control.checked = value ? control.value === value : control.defaultChecked;
  } else if (control instanceof HTMLInputElement && control.type === "checkbox") {
    control.checked = value !== "";
  } else if (control.type !== "file" && control.value !== value) {
    control.value = value;
  }
}

/** Show what goes with the present choices, and put each slider at its number. @param {Element} form */
export function showDependants(form) {
  const { elements } = /** @type {HTMLFormElement} */ (form);
  /** @param {string | undefined} name */
  const named = (name) => /** @type {HTMLInputElement} */ (elements.namedItem(name ?? ""));
  for (const part of all(form, "[data-when]")) {
    part.hidden = !part.dataset.is?.split(" ").includes(named(part.dataset.when).value);
  }
  for (const slider of /** @type {HTMLInputElement[]} */ (all(form, "[data-mirror]"))) {
    const box = named(slider.dataset.mirror);
    slider.value = (box.value || box.placeholder).replace(",", ".");
  }
}

/** Keep files for Python, in place of a field's earlier ones. Each gets a path that is new.
 * @param {Fields} fields @param {HTMLInputElement} input @param {File[]} files */
export function keepFiles(fields, input, files) {
  for (const path of (fields[input.name] ?? "").split("\n")) userFiles.delete(path);
  const paths = files.slice(0, input.multiple ? undefined : 1).map((file) => {
    const path = `/files/${++uploads}/${file.name.replace(/[/\n]/g, "_")}`;
    userFiles.set(path, file);
    return path;
  });
  fields[input.name] = paths.join("\n");
}

/** Spread pasted cells over a step's boxes: down one column, or along the rows if they have several.
 * @param {Fields} fields @param {HTMLInputElement} first @param {string} text */
export function spread(fields, first, text) {
  const cells = text.replace(/\s+$/, "").split(/\r?\n|\t/);
  const boxes = controlsIn(first.closest(".answers") ?? first).filter(
    (box) => text.includes("\t") || box.dataset.column === first.dataset.column,
  );
  boxes.slice(boxes.indexOf(first)).forEach((box, i) => {
    if (i < cells.length) fields[box.name] = cells[i].trim();
  });
}

/** What an earlier visit left. A browser may refuse to store anything. @param {string} key */
export function recalled(key) {
  try {
    return /** @type {Fields} */ (
      JSON.parse(localStorage.getItem(`basic-port ${key}`) ?? "{}") ?? {}
    );
  } catch {
    return {};
  }
}

/** @param {string} key @param {Fields} fields */
export function remember(key, fields) {
  try {
    localStorage.setItem(`basic-port ${key}`, JSON.stringify(fields));
  } catch {
    // Then the work lasts until the page is closed.
  }
}
