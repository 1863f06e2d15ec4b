// Every element of the panel is made here, and strings only ever become text nodes, so no name can become markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */

/**
 * @template {Element} E
 * @param {E} element @param {Attributes} attributes @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} text @param {() => unknown} press @param {Attributes} attributes */
export function button(text, press, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", press);
  return element;
}

/** @param {string} id */
export function part(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** @param {string} id */
export function input(id) {
  return /** @type {HTMLInputElement} */ (part(id));
}

/**
 * Leaves an unchanged attribute alone, which spares the browser a repaint.
 * @param {Element} element @param {string} name @param {string} value
 */
export function set(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** @param {(string | false | undefined)[]} names */
export function classes(...names) {
  return names.filter(Boolean).join(" ");
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();

/**
 * Rebuilds the children only if `facts` differ from last time, so that a button is not replaced under the pointer.
 * @param {Element} element @param {unknown} facts @param {() => Child[]} build
 */
export function redraw(element, facts, build) {
  const key = JSON.stringify(facts);
  if (drawnFrom.get(element) === key) return;
  drawnFrom.set(element, key);
  const children = build();
  element.replaceChildren();
  fill(element, {}, children);
}

/**
 * "0:02:05.3"
 * @param {number} seconds
 */
export function clockText(seconds) {
  const tenths = Math.floor(seconds * 10 + 1e-6);
  const two = (/** @type {number} */ count) => String(Math.floor(count) % 60).padStart(2, "0");
  return `${Math.floor(tenths / 36000)}:${two(tenths / 600)}:${two(tenths / 10)}.${tenths % 10}`;
}

/**
 * Resolves to null if the user declines, and otherwise to what was typed.
 * @param {string} title @param {string} text @param {string} yes @param {boolean} typed
 * @returns {Promise<string | null>}
 */
export function ask(title, text, yes, typed = false) {
  const dialog = /** @type {HTMLDialogElement} */ (part("question"));
  if (dialog.open) return Promise.resolve(null);
  const answer = input("question-input");
  part("question-title").textContent = title;
  part("question-text").textContent = text;
  part("question-yes").textContent = yes;
  part("question-no").onclick = () => dialog.close();
  answer.hidden = !typed;
  answer.value = "";
  dialog.returnValue = "";
  dialog.showModal();
  if (typed) answer.focus();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "yes" ? answer.value : null);
  });
}

/**
 * The line under the diagram.
 * @param {string} text @param {"prompt" | "pending" | "done" | "refused"} tone
 */
export function tell(text, tone) {
  part("message").textContent = text;
  part("message").className = tone;
}
