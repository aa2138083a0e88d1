// The card that sets reference values beside the computed ones: a paper's, or another job's.
import { api, ApiError } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { brief, fixed, scientific, typeset } from "../lib/format.js";
import { pin } from "../lib/pin.js";
import { currentRoute, href, remember, withQuery } from "../lib/route.js";
import { Sheet } from "../ui/sheet.js";
import { button, Picker } from "../ui/widgets.js";
import { datum, filledKeys, outputKeys, quantity, resultColumns } from "./columns.js";

/** Columns that differ by a number. The others differ in percent. */
const ABSOLUTE = /^(iterations|unknowns|rate_.*)$/;
/** Of a pinned job's many columns, these are shown unless the user chooses. */
const USUAL = ["iterations", "error_u", "error_p"];
const MOST_USUAL = 4;
const NOTABLE = { percent: 5, difference: 0.1 };

/** @typedef {import("../ui/table.js").Column<Row>} Column */

/**
 * With no more digits than it was given with.
 *
 * @param {number} value
 */
function asGiven(value) {
  const digits = value.toExponential().replace(/e.*|\D/g, "").length;
  return scientific(value, Math.min(digits, 3));
}

/** @param {number} value @param {"percent" | "difference"} kind @param {string} key */
function signedDifference(value, kind, key) {
  const size = Math.abs(value);
  const text =
    kind === "percent"
      ? size >= 0.1 && size < 1e3
        ? fixed(size, 1)
        : brief(size, size < 1 ? 1 : 2)
      : key.startsWith("rate_")
        ? fixed(size, 2)
        : brief(size, 6);
  const sign = !/[1-9]/.test(text) ? "" : value < 0 ? "−" : "+";
  const style = size >= NOTABLE[kind] ? "notable" : "slight";
  return h("span", { class: style }, sign, typeset(text), kind === "percent" && "%");
}

/**
 * @param {Column} own the column of the job's values
 *
 * @param {Row[]} rows
 *
 * @param {{problem?: string, word: string, spare: boolean}} options `word` heads the reference
 *
 * @returns {Column[]}
 */
function comparedColumns(own, rows, { problem, word, spare }) {
  const { key = "", heading, hint, style } = own;
  const { print = brief } = quantity(key, problem);
  const isAbsolute = ABSOLUTE.test(key) || rows.some((row) => row[`${key}.reference`] === 0);
  const kind = isAbsolute ? "difference" : "percent";
  const group = { key, heading, hint, spare };
  /** @param {string} suffix @param {string} title @param {(value: number) => Child} write */
  const part = (suffix, title, write) => ({
    key: `${key}.${suffix}`,
    heading: title,
    group,
    style: "number",
    cell: (/** @type {Row} */ row) => datum(row[`${key}.${suffix}`], write),
  });
  return [
    { ...own, heading: "Here", style: `${style} opens`, group },
    part("reference", word, print === scientific ? asGiven : print),
    part(kind, "Diff.", (value) => signedDifference(value, kind, key)),
  ];
}

/** @param {Row[]} rows */
function rowNotes(rows) {
  const noted = rows.filter((row) => row["reference.note"]);
  const texts = new Set(noted.map((row) => `Level ${row.level}: ${row["reference.note"]}`));
  return (
    texts.size > 0 &&
    h(
      "ul",
      { class: "remarks" },
      [...texts].map((text) => h("li", {}, text)),
    )
  );
}

export class ReferenceCard {
  #source = h("p", { class: "source" });
  #notes = h("div");
  #picker;
  #sheet;
  /** @type {Json} */
  #own;
  /** What the server's `reference` is to be: "spec", a job's id, or "" for none. */
  #chosen = "";

  /**
   * @param {import("../ui/sheet.js").Source} source
   *
   * @param {() => void} onChange called when the table must be loaded anew
   *
   * @param {AbortSignal} signal
   */
  constructor(source, onChange, signal) {
    this.source = source;
    this.signal = signal;
    this.#picker = new Picker("reference", "Beside", onChange);
    this.#sheet = new Sheet("Beside the reference", source, {
      key: "compared",
      paged: !source.path.startsWith("v1/jobs/"),
      tools: this.#picker.element,
      above: this.#source,
      below: this.#notes,
    });
    this.element = this.#sheet.element;
    this.element.hidden = true;
    pin.addEventListener("change", onChange, { signal });
  }

  /** @param {number} id */
  #forget(id) {
    this.#picker.wanted = null;
    remember({ reference: null });
    pin.job = pin.job === id ? null : pin.job;
  }

  /**
   * The table, with the columns of the chosen reference. Null if there is none to choose.
   *
   * @param {Json} own the specs' reference, if they have one
   *
   * @param {{self?: number, query?: import("../lib/route.js").Query}} options with a `query`, the
   *     table is loaded in any case
   *
   * @returns {Promise<Row[] | null>}
   */
  async load(own, { self, query }) {
    const linked = Number(currentRoute().query.get("reference"));
    const others = [...new Set([linked, pin.job])].filter((id) => id && id !== self);
    this.#own = own;
    this.#chosen = this.#picker.offer([
      ...(own ? [{ name: "spec", title: "the spec's reference" }] : []),
      ...others.map((id) => ({ name: String(id), title: `job ${id}` })),
    ]);
    if (!this.#chosen && !query) return null;
    if (Number(this.#chosen)) remember({ reference: this.#chosen });
    const all = { ...this.source.query, ...query, reference: this.#chosen };
    try {
      return await api.get(withQuery(this.source.path, all), this.signal);
    } catch (error) {
      const isGone = error instanceof ApiError && [400, 404].includes(error.status);
      if (!isGone || !Number(this.#chosen)) throw error;
      this.#forget(Number(this.#chosen));
      return this.load(own, { self, query });
    }
  }

  #sourceLine() {
    if (this.#chosen === "spec") return this.#own.source;
    const id = Number(this.#chosen);
    return [
      h("a", { href: href(`/jobs/${id}`) }, `Job ${id}`),
      ", level by level. ",
      button(pin.job === id ? "Unpin it" : "Leave it out", () => this.#forget(id), "link"),
    ];
  }

  /**
   * @param {Row[]} rows as load() gave them
   *
   * @param {Column[]} lead the columns that say which job a row is
   *
   * @param {string | undefined} problem
   */
  show(rows, lead, problem) {
    const levels = rows.filter((row) => row.level != null);
    this.element.hidden = !this.#chosen || levels.length === 0;
    if (this.element.hidden) return;
    const isPinned = this.#chosen !== "spec";
    const outputs = outputKeys(levels);
    const keys = [...filledKeys(levels), ...outputs].filter(
      (key) => `${key}.reference` in levels[0],
    );
    const usual = [...outputs, ...USUAL].filter((key) => keys.includes(key)).slice(0, MOST_USUAL);
    const word = isPinned ? `Job ${this.#chosen}` : "Ref.";
    const compared = resultColumns(keys, problem).flatMap((own, i) =>
      comparedColumns(own, levels, { problem, word, spare: isPinned && !usual.includes(keys[i]) }),
    );
    const stem = `${this.source.stem}-reference`;
    const query = { ...this.source.query, reference: this.#chosen };
    this.#sheet.source = { ...this.source, stem, query };
    const columns = [...lead, ...resultColumns(["level"], problem), ...compared];
    this.#sheet.show(columns, keys.length > 0 ? levels : []);
    fill(this.#source, this.#sourceLine());
    const remark = !isPinned && this.#own.note;
    const notes = rowNotes(levels);
    fill(
      this.#notes,
      keys.length === 0 &&
        !remark &&
        !notes &&
        h("p", { class: "note" }, "It has no value for these levels, settings and columns."),
      remark && h("p", { class: "remark" }, remark),
      notes,
    );
  }
}
