// The small parts that all views are made of.
import { fill, filler, h } from "../lib/dom.js";
import { copy } from "../lib/export.js";
import { capitalized } from "../lib/format.js";
import { currentRoute, remember } from "../lib/route.js";

const TOAST_MILLISECONDS = 8000;
const COPIED_MILLISECONDS = 1500;

/**
 * Tells of an action that failed.
 *
 * @param {string} message
 */
function toast(message) {
  document.querySelector(".toast")?.remove();
  const element = document.body.appendChild(h("p", { class: "toast", role: "alert" }, message));
  setTimeout(() => element.remove(), TOAST_MILLISECONDS);
}

/**
 * A button that ignores presses while its action runs, and reports the action's failure.
 *
 * @param {Child} label
 *
 * @param {() => unknown} action
 *
 * @param {string} [style]
 */
export function button(label, action, style) {
  const element = h("button", { type: "button", class: style }, label);
  element.addEventListener("click", async () => {
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    try {
      await action();
    } catch (error) {
      toast(/** @type {Error} */ (error).message);
    }
    element.ariaBusy = null;
  });
  return element;
}

/** @param {string} label @param {() => string} text */
export function copyButton(label, text) {
  const element = button(
    label,
    async () => {
      await copy(text());
      fill(element, "Copied");
      setTimeout(() => fill(element, label), COPIED_MILLISECONDS);
    },
    "quiet",
  );
  element.ariaLive = "polite";
  return element;
}

export function loading(text = "Loading…") {
  return h("p", { class: "loading", role: "status" }, text);
}

/**
 * @param {string} title
 *
 * @param {Child} text
 *
 * @param {Child[]} actions
 */
export function emptyState(title, text, ...actions) {
  return h("div", { class: "empty" }, h("h2", {}, title), h("p", {}, text), actions);
}

/** @param {"info" | "warning" | "failure"} kind @param {Child[]} children */
export function notice(kind, ...children) {
  return h("div", { class: `notice ${kind}`, role: kind === "failure" && "alert" }, children);
}

/**
 * Also names the browser's tab.
 *
 * @param {string} title
 *
 * @param {Child} lead
 *
 * @param {Child} [tools]
 */
export function pageHeader(title, lead, tools) {
  document.title = `${title} · Saddle`;
  return h(
    "header",
    { class: "page-header" },
    h("div", {}, h("h1", {}, title), h("div", { class: "lead" }, lead)),
    h("div", { class: "tools" }, tools),
  );
}

/**
 * @param {Child} title
 *
 * @param {Child} tools
 *
 * @param {Child[]} children
 */
export function card(title, tools, ...children) {
  return h(
    "section",
    { class: "card" },
    h("header", {}, h("h2", {}, title), h("div", { class: "tools" }, tools)),
    children,
  );
}

/**
 * Gives a card a row of its own.
 *
 * @param {HTMLElement} element
 */
export function wide(element) {
  element.classList.add("wide");
  return element;
}

/** @param {{status: Status, queue_position?: number | null}} work */
export function statusBadge({ status, queue_position: position }) {
  return h(
    "span",
    { class: `badge ${status}` },
    capitalized(status),
    position != null && `, no. ${position}`,
  );
}

/**
 * Short facts in a line.
 *
 * @param {Child[]} items
 */
export function facts(...items) {
  return h(
    "ul",
    { class: "facts" },
    items.filter(Boolean).map((item) => h("li", {}, item)),
  );
}

/**
 * A line of code or several, which the keyboard can scroll.
 *
 * @param {string} text
 */
export function codeBlock(text) {
  return h("pre", { tabindex: 0 }, text);
}

/** A labelled menu whose choice is kept in the address under `key`. */
export class Picker {
  /**
   * @param {string} key
   *
   * @param {string} label
   *
   * @param {() => void} onChange
   */
  constructor(key, label, onChange) {
    this.wanted = currentRoute().query.get(key);
    this.select = h("select", { name: key });
    this.select.addEventListener("change", () => {
      this.wanted = this.select.value;
      remember({ [key]: this.wanted });
      onChange();
    });
    this.element = h("label", { class: "picker" }, label, this.select);
    this.fillOptions = filler(this.select);
  }

  /**
   * Returns the chosen name: the user's, or else the first.
   *
   * @param {Choice[]} choices
   */
  offer(choices) {
    this.fillOptions(choices, () =>
      choices.map(({ name, title }) => h("option", { value: name }, title)),
    );
    const chosen = choices.find(({ name }) => name === this.wanted) ?? choices[0];
    this.select.value = chosen?.name ?? "";
    this.element.hidden = choices.length < 2;
    return this.select.value;
  }
}
