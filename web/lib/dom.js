// Builds elements. Strings always become text nodes, so nothing a user wrote is ever markup.

/** @typedef {Record<string, string | number | boolean | null | undefined | Function>} Attributes */

/** @param {Child[]} children @returns {(Node | string)[]} */
function flatten(children) {
  return children.flatMap((child) => {
    if (Array.isArray(child)) return flatten(child);
    if (child === false || child == null) return [];
    return child instanceof Node ? child : String(child);
  });
}

/**
 * @template {Element} E
 *
 * @param {E} element
 *
 * @param {Attributes} attributes
 *
 * @param {Child[]} children
 */
function equip(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name.slice("on".length), /** @type {EventListener} */ (value));
    } else if (value !== false && value != null) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  element.append(...flatten(children));
  return element;
}

/**
 * An HTML element. A function as `onclick` and the like becomes a listener.
 *
 * @template {keyof HTMLElementTagNameMap} T
 *
 * @param {T} tag
 *
 * @param {Attributes} [attributes]
 *
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  return equip(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 *
 * @param {Attributes} attributes
 *
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
  return equip(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {HTMLInputElement} from @param {HTMLInputElement} to */
export function keepCaret({ selectionStart, selectionEnd, selectionDirection }, to) {
  to.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined);
}

/**
 * Replaces the children. The focus passes to the new element that has the old one's id.
 *
 * @param {Element} parent
 *
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  const before = parent.contains(document.activeElement) ? document.activeElement : null;
  parent.replaceChildren(...flatten(children));
  const after = before?.id ? document.getElementById(before.id) : null;
  after?.focus({ preventScroll: true });
  if (
    before instanceof HTMLInputElement &&
    after instanceof HTMLInputElement &&
    after.type === "text"
  ) {
    keepCaret(before, after);
  }
}

/**
 * A `fill` for live views, which leaves the elements alone while `state` stays the same.
 *
 * @param {Element} parent
 */
export function filler(parent) {
  let shown = "";
  /** @param {Json} state @param {() => Child} build */
  return (state, build) => {
    const key = JSON.stringify([state]);
    if (key !== shown) fill(parent, build());
    shown = key;
  };
}

/** @param {string} id of an element of index.html */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}
