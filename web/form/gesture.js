// An answer of the server may replace the form's controls. That would lose a click, an open menu or
// a composed character that is under way, so the answer waits for these.
import { sleep } from "../lib/timing.js";

const POLL_MILLISECONDS = 50;
/** A browser that lacks `:open` skips it within `:is`. */
const IN_HAND = ":is(:is(a, button, input, label):active, select:open)";

/**
 * Returns what waits until no gesture is under way.
 *
 * @param {HTMLElement} form
 *
 * @returns {(signal: AbortSignal) => Promise<void>}
 */
export function watchGestures(form) {
  /** @type {EventTarget | undefined | null} the field with a half typed character, such as "^" */
  let composing;
  form.addEventListener("compositionstart", ({ target }) => (composing = target));
  form.addEventListener("compositionend", () => (composing = undefined));
  return async (signal) => {
    while (composing === document.activeElement || form.querySelector(IN_HAND)) {
      await sleep(POLL_MILLISECONDS, signal);
    }
  };
}
