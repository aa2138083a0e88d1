// A card with a table whose columns the user chooses. Its LaTeX file has just what it shows.
import { fill, filler, h } from "../lib/dom.js";
import { download } from "../lib/export.js";
import { currentRoute, remember, withQuery } from "../lib/route.js";
import { downloadButton } from "./actions.js";
import { PagedTable, table } from "./table.js";
import { button, card, wide } from "./widgets.js";

const isNarrow = matchMedia("(max-width: 42rem)");

/**
 * @typedef {import("./table.js").Column<Row>} Column
 *
 * @typedef {object} Source where the table's files come from
 * @property {string} path
 * @property {string} stem of their names
 * @property {import("../lib/route.js").Query} [query]
 */

/**
 * The columns of a group come and go together.
 *
 * @param {Column} column
 */
const unitOf = (column) => column.group ?? column;

/** @param {Column} column */
function isUsual(column) {
  const { spare } = unitOf(column);
  return spare === "narrow" ? !isNarrow.matches : !spare;
}

/** A menu of tick boxes. The address keeps those that differ from the usual. */
class ColumnMenu {
  #boxes = h("div", { class: "boxes" });
  #fillBoxes = filler(this.#boxes);
  element = h("details", { class: "menu" }, h("summary", {}, "Columns"), this.#boxes);

  /** @param {string} key in the address @param {() => void} onChange */
  constructor(key, onChange) {
    this.key = key;
    this.onChange = onChange;
    const kept = currentRoute().query.get(key);
    this.flipped = new Set(kept ? kept.split("\n") : []);
    this.element.addEventListener("keydown", (event) => {
      if (event.key !== "Escape") return;
      this.element.open = false;
      this.element.querySelector("summary")?.focus();
    });
    this.element.addEventListener("focusout", ({ relatedTarget: next }) => {
      if (next instanceof Node && !this.element.contains(next)) this.element.open = false;
    });
  }

  #changed() {
    remember({ [this.key]: [...this.flipped].join("\n") });
    this.onChange();
  }

  /** @param {Column} column @param {boolean} checked @param {boolean} isLast to be ticked */
  #box(column, checked, isLast) {
    const { key = "", hint } = unitOf(column);
    const onchange = () => {
      if (!this.flipped.delete(key)) this.flipped.add(key);
      this.#changed();
    };
    const id = `${this.key}-${key}`;
    const box = h("input", { type: "checkbox", id, checked, disabled: isLast, onchange });
    return h("label", { class: "check" }, box, hint ?? key);
  }

  /**
   * Returns those that are chosen.
   *
   * @param {Column[]} columns
   */
  offer(columns) {
    const wanted = columns.filter(
      (one) => isUsual(one) !== this.flipped.has(unitOf(one).key ?? ""),
    );
    const chosen = wanted.length > 0 ? wanted : columns;
    const units = [...Map.groupBy(columns, unitOf).values()].map(([first]) => first);
    const ticked = units.filter((unit) => chosen.includes(unit));
    const reset = () => {
      this.flipped.clear();
      this.#changed();
    };
    this.#fillBoxes(
      units.map((unit) => [unit.key, ticked.includes(unit)]),
      () => [
        units.map((unit) =>
          this.#box(unit, ticked.includes(unit), ticked.length === 1 && ticked[0] === unit),
        ),
        Object.assign(button("The usual ones", reset, "link"), { id: `${this.key}-reset` }),
      ],
    );
    return chosen;
  }
}

export class Sheet {
  /** @type {() => void} */
  #redraw = () => {};
  /** @type {import("../lib/route.js").Query} */
  #shown = {};
  #body = h("div");
  #ownTools = h("div", { class: "contents" });
  #menu;
  #paged;

  /**
   * @param {string} title
   *
   * @param {Source} source
   *
   * @param {{key: string, paged?: boolean, above?: Child, below?: Child, tools?: Child}} options
   *     `key` is that of its columns in the address
   */
  constructor(title, source, { key, paged, above, below, tools }) {
    this.title = title;
    this.source = source;
    this.#menu = new ColumnMenu(key, () => this.#redraw());
    this.#paged = paged ? new PagedTable(title) : null;
    const downloads = [
      downloadButton("CSV", () => this.#save("csv", { format: "csv" })),
      downloadButton("JSON", () => this.#save("json", { format: "json" })),
      downloadButton("LaTeX", () =>
        this.#save("tex", { ...this.#shown, sort: this.#paged?.sort, format: "latex" }),
      ),
    ];
    fill(this.#ownTools, this.#menu.element, downloads);
    this.element = wide(card(title, [tools, this.#ownTools], above, this.#body, below));
  }

  /** @param {string} extension @param {import("../lib/route.js").Query} query */
  #save(extension, query) {
    const { path, stem, query: always } = this.source;
    return download(withQuery(path, { ...always, ...query }), `${stem}.${extension}`);
  }

  /**
   * @param {Column[]} columns
   *
   * @param {Row[]} rows
   *
   * @param {import("../lib/route.js").Query} [query] that makes the server give these rows
   */
  show(columns, rows, query = {}) {
    this.#redraw = () => this.show(columns, rows, query);
    this.#ownTools.hidden = rows.length === 0;
    const chosen = this.#menu.offer(columns);
    const fields = chosen.flatMap((column) => column.fields ?? column.key);
    this.#shown = { ...query, columns: fields.join(",") };
    this.#paged?.show(chosen, rows);
    if (rows.length === 0) fill(this.#body);
    else if (!this.#paged) fill(this.#body, table(this.title, chosen, rows));
    else if (!this.#body.firstChild) fill(this.#body, this.#paged.element);
  }
}
