// The mesh's boundaries, unnamed sides and regions as a list: a legend, and a way to choose them.
import { h } from "../lib/dom.js";
import { partnerOf } from "./periodic.js";

/** @type {Record<string, ((at: number, count: number) => number) | undefined>} */
const MOVES = {
  ArrowLeft: (at) => at - 1,
  ArrowUp: (at) => at - 1,
  ArrowRight: (at) => at + 1,
  ArrowDown: (at) => at + 1,
  Home: () => 0,
  End: (_, count) => count - 1,
};

/**
 * @typedef {import("../plot/mesh-parts.js").Part} Part
 * @typedef {import("./mesh-setup.js").MeshSetup} MeshSetup
 */

/** @param {Part} part */
export function swatch({ kind, colour }) {
  const element = h("span", { class: `swatch ${kind}` });
  element.style.color = `var(--${colour})`;
  if (kind === "region") element.style.background = `var(--${colour}-tint)`;
  return element;
}

/** @param {MeshSetup} setup @param {Part} part @param {string} id @param {string} [note] */
export function partButton(setup, part, id, note) {
  const [show, hide] = [part, undefined].map((one) => () => setup.view.pointAt(one));
  const isChosen = setup.chosenParts.includes(part);
  /** @param {MouseEvent} event */
  const onclick = ({ shiftKey, ctrlKey, metaKey }) => {
    const adds = shiftKey || ctrlKey || metaKey;
    const isOnlyOne = isChosen && setup.chosenParts.length === 1;
    setup.choose(isOnlyOne && !adds ? undefined : part, adds, true);
  };
  const listeners = {
    onclick,
    onpointerenter: show,
    onpointerleave: hide,
    onfocus: show,
    onblur: hide,
  };
  return h(
    "button",
    { type: "button", class: "part", id, "aria-pressed": String(isChosen), ...listeners },
    swatch(part),
    h("span", { class: "title" }, part.title),
    note && h("small", {}, note),
  );
}

/**
 * One stop for the Tab key, within which the arrow keys move.
 *
 * @param {string} title
 * @param {HTMLButtonElement[]} buttons
 */
export function buttonRow(title, buttons) {
  if (buttons.length === 0) return null;
  /** @param {EventTarget | null} target */
  const makeStop = (target) => buttons.forEach((one) => (one.tabIndex = one === target ? 0 : -1));
  makeStop(buttons.find((one) => one.ariaPressed === "true") ?? buttons[0]);
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => {
    const at = buttons.findIndex((one) => one === event.target);
    const to = MOVES[event.key]?.(at, buttons.length);
    if (to === undefined) return;
    event.preventDefault();
    buttons.at(to % buttons.length)?.focus();
  };
  const onfocusin = (/** @type {FocusEvent} */ event) => makeStop(event.target);
  return h(
    "div",
    { class: "part-row" },
    h("span", { class: "note", "aria-hidden": "true" }, title),
    h(
      "div",
      { class: "parts", role: "toolbar", "aria-label": title, onkeydown, onfocusin },
      buttons,
    ),
  );
}

/** What the spec gives a boundary. @param {import("./form.js").Form} form @param {Part} part */
function conditionWord(form, { title }) {
  const { conditions } = form;
  return partnerOf(form, title) ? "periodic" : conditions.kindAt(conditions.indexOn(title));
}

/**
 * @param {import("./form.js").Form} form
 * @param {MeshSetup} setup
 * @param {import("../plot/mesh-parts.js").MeshParts} parts
 */
export function partList(form, setup, { boundaries, sides, regions }) {
  const { conditions } = form;
  /** @param {Part} part */
  const noteOn = (part) => {
    const word = part.kind === "boundary" ? conditionWord(form, part) : undefined;
    // Another name of the same facets may have a condition, and facets inside have none.
    const isAlone =
      part.sides.length > 0 &&
      part.sides.every((side) =>
        boundaries.every((other) => !other.sides.includes(side) || !conditionWord(form, other)),
      );
    return (
      word ?? (isAlone && conditions.kinds.length > 0 ? conditions.otherwise.toLowerCase() : "")
    );
  };
  /** @param {string} title @param {Part[]} all */
  const row = (title, all) =>
    buttonRow(
      title,
      all.map((part) =>
        partButton(
          setup,
          part,
          `part-${encodeURIComponent(part.key)}`,
          part.kind === "region" ? "" : noteOn(part),
        ),
      ),
    );
  return [
    row("Boundaries", boundaries),
    row(
      "Unnamed sides",
      sides.filter(({ holder }) => !holder),
    ),
    row("Regions", regions),
  ];
}
