// The viewer's controls. Each keeps its state in the address.
import { h } from "../lib/dom.js";
import { currentRoute, remember } from "../lib/route.js";

/**
 * @param {string} key
 *
 * @param {string} label
 *
 * @param {boolean} usual
 *
 * @param {() => void} onChange
 */
export function toggle(key, label, usual, onChange) {
  const noted = currentRoute().query.get(key);
  const input = h("input", { type: "checkbox", name: key, checked: noted ? noted === "1" : usual });
  input.addEventListener("change", () => {
    remember({ [key]: Number(input.checked) });
    onChange();
  });
  return { input, element: h("label", { class: "check" }, input, label) };
}

/** As in "(1, −2e-3)", "1/2 3" or "0 to 5". What is no number is NaN. @param {string} text */
function numbersIn(text) {
  const words = text
    .replaceAll("−", "-")
    .split(/(?:[\s,;()[\]]|to)+/i)
    .filter(Boolean);
  return words.map((word) => {
    const [, top, bottom = "1"] = /^([^/]+)(?:\/(.+))?$/.exec(word) ?? [];
    return Number(top) / Number(bottom);
  });
}

/** A box for a few numbers. What is wrong is said at the box, and the last good numbers stay. */
export class NumbersBox {
  /** @type {number[] | null} null while it is empty */
  numbers = null;

  /**
   * @param {object} rule
   * @param {string} rule.key
   * @param {string} rule.label
   * @param {number} rule.count
   * @param {string} rule.cure what to type
   * @param {string} [rule.placeholder]
   * @param {(numbers: number[]) => boolean} [rule.accepts]
   *
   * @param {() => void} onChange
   */
  constructor(rule, onChange) {
    const { key, label, placeholder, count } = rule;
    this.rule = rule;
    this.fault = h("span", { class: "refusal", id: `${key}-refusal`, role: "alert" });
    this.input = h("input", {
      type: "text",
      name: key,
      value: currentRoute().query.get(key),
      placeholder,
      size: 3 + 4 * count,
      autocomplete: "off",
      "aria-describedby": this.fault.id,
      onchange: () => (this.set(this.input.value), onChange()),
    });
    const labelled = h("label", { class: "picker" }, label, this.input);
    this.element = h("span", { class: "numbers" }, labelled, this.fault);
    this.read();
  }

  /** @param {string} text */
  set(text) {
    this.input.value = text;
    remember({ [this.rule.key]: text });
    this.read();
  }

  read() {
    const { count, cure, accepts = () => true } = this.rule;
    const numbers = numbersIn(this.input.value);
    const isEmpty = this.input.value.trim() === "";
    const isGood = numbers.length === count && numbers.every(Number.isFinite) && accepts(numbers);
    if (isEmpty || isGood) this.numbers = isEmpty ? null : numbers;
    this.input.ariaInvalid = isEmpty || isGood ? null : "true";
    this.fault.textContent = isEmpty || isGood ? "" : cure;
  }
}
