// Tables. A long one shows a page at a time, so that its size never slows the browser.
import { fill, h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { button } from "./widgets.js";

const PAGE_ROWS = 25;

/**
 * @template R
 * @typedef {object} Column
 * @property {Child} heading
 * @property {(row: R) => Child} cell
 * @property {string} [key] the member of a row that it shows and is sorted by
 * @property {string} [hint] what the heading means
 * @property {string} [style] a class for its cells; "remark" puts each on a line below its row
 * @property {string[]} [fields] the server's columns that it shows, if not just `key`
 * @property {boolean | "narrow"} [spare] whether it is left out until the user chooses it
 * @property {Omit<Column<R>, "cell">} [group] the heading that it shares with its neighbours
 */

/**
 * @template R
 *
 * @param {string} label
 *
 * @param {Column<R>[]} columns
 *
 * @param {R[]} rows
 *
 * @param {(column: Column<R>) => HTMLElement} [heading]
 */
export function table(label, columns, rows, heading = plainHeading) {
  const remark = columns.find(({ style }) => style === "remark");
  const others = columns.filter((column) => column !== remark);
  const lines = (/** @type {R} */ row) => {
    const text = remark?.cell(row);
    return [
      h(
        "tr",
        {},
        others.map(({ key, style, cell }) => h("td", { class: style, "data-key": key }, cell(row))),
      ),
      text &&
        h(
          "tr",
          { class: "remark" },
          h("td", { colspan: others.length, "data-key": remark?.key }, h("p", {}, text)),
        ),
    ];
  };
  const scroller = h(
    "div",
    { class: "scroller", tabindex: 0, role: "region", "aria-label": label },
    h(
      "table",
      {},
      h("thead", {}, groupHeadings(others), h("tr", {}, others.map(heading))),
      h("tbody", {}, rows.map(lines)),
    ),
  );
  fadeWhereCut(scroller);
  return scroller;
}

/** Without its exponent, a number at the edge would pass for another. @param {Element} scroller */
function fadeWhereCut(scroller) {
  const mark = () => {
    const { scrollLeft, clientWidth, scrollWidth } = scroller;
    scroller.classList.toggle("is-cut", scrollLeft + clientWidth < scrollWidth - 2);
  };
  scroller.addEventListener("scroll", mark);
  new ResizeObserver(mark).observe(scroller);
}

/** @param {Omit<Column<never>, "cell">[]} columns */
function groupHeadings(columns) {
  if (!columns.some(({ group }) => group)) return null;
  const cells = [...Map.groupBy(columns, (column) => column.group ?? column).values()].map(
    ([{ group }, ...more]) =>
      group ? h("th", { colspan: more.length + 1, title: group.hint }, group.heading) : h("td"),
  );
  return h("tr", { class: "groups" }, cells);
}

/** @param {Omit<Column<never>, "cell">} column */
function plainHeading({ heading, hint, style }) {
  return h("th", { scope: "col", class: style, title: hint }, heading);
}

/**
 * Unknown values come last either way.
 *
 * @param {string} key
 *
 * @param {number} sign
 */
function byKey(key, sign) {
  return (/** @type {Row} */ a, /** @type {Row} */ b) =>
    Number(a[key] == null) - Number(b[key] == null) ||
    sign * (Number(a[key] > b[key]) - Number(a[key] < b[key]));
}

/** A sortable table that keeps its page and order when the rows change. */
export class PagedTable {
  element = h("div");
  /** @type {Column<Row>[]} */
  #columns = [];
  /** @type {Row[]} */
  #rows = [];
  #id;
  #first = 0;
  #order = { key: "", sign: 1 };

  /** @param {string} label */
  constructor(label) {
    this.label = label;
    this.#id = label.toLowerCase().replaceAll(" ", "-");
  }

  /** As the server's parameter of that name. */
  get sort() {
    const { key, sign } = this.#order;
    return key && `${sign < 0 ? "-" : ""}${key}`;
  }

  /** @param {Column<Row>[]} columns @param {Row[]} rows */
  show(columns, rows) {
    if (!columns.some(({ key }) => key === this.#order.key)) this.#order = { key: "", sign: 1 };
    this.#columns = columns;
    this.#rows = rows;
    if (this.#first >= rows.length) this.#first = 0;
    this.#draw();
  }

  #draw() {
    const rows = this.#rows.toSorted(byKey(this.#order.key, this.#order.sign));
    const page = rows.slice(this.#first, this.#first + PAGE_ROWS);
    fill(
      this.element,
      table(this.label, this.#columns, page, (column) => this.#heading(column)),
      rows.length > PAGE_ROWS &&
        h(
          "div",
          { class: "pager" },
          `${count(this.#first + 1)}–${count(this.#first + page.length)} of ${count(rows.length)}`,
          this.#turner("Previous", this.#first - PAGE_ROWS),
          this.#turner("Next", this.#first + PAGE_ROWS),
        ),
    );
  }

  /** @param {Column<Row>} column */
  #heading(column) {
    const { key = "" } = column;
    const sign = this.#order.key === key ? this.#order.sign : 0;
    const sort = button(
      column.heading,
      () => {
        this.#order = { key, sign: -sign || 1 };
        this.#first = 0;
        this.#draw();
      },
      "sort",
    );
    sort.id = `${this.#id}-sort-${key}`;
    const heading = plainHeading({ ...column, heading: sort });
    if (sign) heading.ariaSort = sign > 0 ? "ascending" : "descending";
    return heading;
  }

  /** @param {string} label @param {number} first */
  #turner(label, first) {
    const turn = button(label, () => {
      this.#first = first;
      this.#draw();
    });
    turn.id = `${this.#id}-${label}`;
    turn.disabled = first < 0 || first >= this.#rows.length;
    return turn;
  }
}
