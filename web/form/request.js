// The request that the form stands for: its JSON, which can be edited too, and its curl command.
import { isStudy } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { curlCommand } from "../lib/export.js";
import { isObject, pretty } from "../lib/json.js";
import { button, card, codeBlock, copyButton } from "../ui/widgets.js";

const MOST_ROWS = 16;

export class RequestPanel {
  #json = h("textarea", {
    id: "json",
    spellcheck: "false",
    "aria-label": "The spec as JSON",
    "aria-describedby": "json-error",
  });
  #error = h("p", { class: "error", id: "json-error", "aria-live": "polite" });
  #rescue = h("div");
  #curl = codeBlock("");

  /** @param {(body: Json | null) => void} onEdit gets null while the text is no JSON object */
  constructor(onEdit) {
    this.#curl.id = "curl";
    this.#json.addEventListener("input", () => onEdit(this.#parse()));
    this.cards = [
      card(
        "JSON",
        copyButton("Copy", () => this.#json.value),
        this.#json,
        this.#error,
        this.#rescue,
      ),
      card(
        "curl",
        copyButton("Copy", () => this.#curl.textContent ?? ""),
        this.#curl,
      ),
    ];
  }

  #parse() {
    try {
      const body = JSON.parse(this.#json.value.trim());
      if (!isObject(body)) throw new Error("a spec is an object, such as {}");
      this.#complain("");
      return body;
    } catch (error) {
      this.#complain(`This is no spec yet: ${/** @type {Error} */ (error).message}.`);
      return null;
    }
  }

  /** @param {string} message */
  #complain(message) {
    this.#error.textContent = message;
    this.#json.ariaInvalid = message ? "true" : null;
  }

  /** An edit in the form writes over JSON that is not yet sound. @param {string} text */
  #offerAgain(text) {
    const restore = () => {
      fill(this.#rescue);
      this.#json.value = text;
      this.#json.dispatchEvent(new Event("input"));
      this.#json.focus();
    };
    fill(this.#rescue, button("Bring back the unfinished JSON", restore, "link"));
  }

  /** @param {Json} body @param {boolean} wasTyped here, so that its layout is the user's */
  show(body, wasTyped) {
    const text = pretty(body);
    if (!wasTyped) {
      if (this.#json.ariaInvalid && this.#json.value.trim()) this.#offerAgain(this.#json.value);
      this.#json.value = text;
      this.#json.rows = Math.min(text.split("\n").length + 2, MOST_ROWS);
      this.#complain("");
    }
    const path = `v1/${isStudy(body) ? "studies" : "jobs"}?wait=600`;
    this.#curl.textContent = curlCommand("POST", path, text);
  }
}
