// Making the page look like some new HTML, while changing as little of it as possible.
// An element that stays keeps its focus, its scroll position, and whatever is being typed into it.

/** Make an element's children like those of a model. One whose `data-key` differs is replaced.
 * @param {Node} parent @param {Node} model */
export function morphChildren(parent, model) {
  const old = [...parent.childNodes];
  const wanted = [...model.childNodes];
  for (const [index, node] of wanted.entries()) {
    if (index < old.length) morph(old[index], node);
    else parent.appendChild(node);
  }
  for (const node of old.slice(wanted.length)) node.remove();
}

/** @param {ChildNode} node @param {ChildNode} model */
function morph(node, model) {
  if (node.isEqualNode(model)) return;
  if (!(node instanceof Element && model instanceof Element && areAlike(node, model))) {
    node.replaceWith(model);
    return;
  }
  // The user decides whether a fold is open.
  if (node instanceof HTMLDetailsElement) model.toggleAttribute("open", node.open);
  for (const name of node.getAttributeNames()) {
    if (!model.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of model.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  morphChildren(node, model);
}

/** @param {Element} first @param {Element} second */
function areAlike(first, second) {
  /** @param {string} name */
  const agreeIn = (name) => first.getAttribute(name) === second.getAttribute(name);
  return first.nodeName === second.nodeName && ["data-key", "name", "type"].every(agreeIn);
}

/** Make each control show the value that its HTML gives, except the one that is in use.
 * @param {Element} root @param {Element | null} inUse */
export function resetControls(root, inUse) {
  for (const control of root.querySelectorAll("input:not([type=file]), textarea, select")) {
    if (control === inUse) continue;
    if (control instanceof HTMLSelectElement) {
      const options = [...control.options];
      control.selectedIndex = Math.max(
        options.findIndex((option) => option.defaultSelected),
        0,
      );
    } else if (control instanceof HTMLInputElement && control.type === "checkbox") {
      control.checked = control.defaultChecked;
    } else {
      const box = /** @type {HTMLInputElement} */ (control);
      if (box.value !== box.defaultValue) box.value = box.defaultValue;
    }
  }
}
