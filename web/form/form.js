// The form of a spec, built from its schema. Empty fields show their defaults in grey.
import { fill, h } from "../lib/dom.js";
import { getAt, same } from "../lib/json.js";
import { membersOf } from "../lib/schema.js";
import { boundaryName } from "../plot/mesh.js";
import { card } from "../ui/widgets.js";
import { choice, names } from "./choices.js";
import { Combinations } from "./combinations.js";
import { boolean, freeText, points, scalar, tensor, vector } from "./controls.js";
import { expanded } from "./draft.js";
import { conditions, curves, integrals, pairs, parameters } from "./lists.js";
import { meshSource } from "./mesh-source.js";
import { DATA_PATHS, ProblemData } from "./problem-data.js";
import { Shelf } from "./shelf.js";
import { valueText } from "./values.js";

/**
 * By x-kind. Any other kind is typed as a number or a formula.
 *
 * @type {Record<string, import("./controls.js").Control>}
 */
const CONTROLS = {
  boolean,
  choice,
  conditions,
  curves,
  integrals,
  names,
  pairs,
  parameters,
  points,
  tensor,
  vector,
  text: freeText,
  mesh: meshSource,
};

/** The fields that are in none of these go into a last, folded section. */
const SECTIONS = {
  Equations: ["problem"],
  Geometry: ["domain"],
  Method: ["element", "algorithm", "level_change"],
  Levels: ["levels", "target_error"],
  Output: ["name", "output"],
};

export class Form {
  element = h("div", { class: "sections" });
  /**
   * The filled-in spec of the last draft that was valid.
   *
   * @type {Json}
   */
  defaults = {};
  /**
   * The names of the mesh's boundaries.
   *
   * @type {string[]}
   */
  boundaries = [];
  /**
   * The choices that are shown as tick boxes.
   *
   * @type {Set<string>}
   */
  showsSeveral = new Set();
  #data = new ProblemData(this);
  #shelf;

  /**
   * @param {import("./draft.js").Draft} draft
   *
   * @param {Upload[]} uploads
   *
   * @param {() => void} edited
   */
  constructor(draft, uploads, edited) {
    this.draft = draft;
    this.schema = draft.schema;
    this.uploads = uploads;
    this.edited = edited;
    this.combinations = new Combinations(draft);
    this.#shelf = new Shelf(draft, this.combinations);
    this.build();
  }

  build() {
    const placed = Object.values(SECTIONS).flat();
    const members = membersOf(this.schema);
    const others = Object.keys(members).filter((key) => !placed.includes(key) && key !== "reference");
    const fields = (/** @type {string[]} */ keys) =>
      h(
        "div",
        { class: "fields" },
        keys.map((key) => this.#control(key, members[key])),
      );
    const open =
      this.element.querySelector("details")?.open ??
      others.some((key) => this.draft.get(key) !== undefined);
    fill(
      this.element,
      Object.entries(SECTIONS).map(([title, keys]) => card(title, null, fields(keys))),
      h("details", { class: "card", open }, h("summary", {}, "Limits and notes"), fields(others)),
    );
    this.#showDefaults();
  }

  /**
   * @param {string} path
   *
   * @param {Schema} field
   *
   * @returns {Child}
   */
  #control(path, field) {
    if (!this.combinations.applies(path, field) || !this.#data.shows(path)) return null;
    if (field["x-kind"] !== "object")
      return (CONTROLS[field["x-kind"]] ?? scalar)(this, path, field);
    const controls = new Map(
      Object.entries(membersOf(field)).map(([key, member]) => [
        `${path}.${key}`,
        this.#control(`${path}.${key}`, member),
      ]),
    );
    if (path === "problem") {
      const order = [
        ...new Set(["problem.type", ...DATA_PATHS, ...[...controls.keys()].reverse()]),
      ];
      return order.map((own) => controls.get(own)).toSpliced(1, 0, this.#data.control());
    }
    const heading =
      path === "level_change" &&
      h("h3", {}, `${field.title}: `, h("span", {}, field.description.toLowerCase()));
    return [heading, ...controls.values()];
  }

  /** For after a change that adds or removes controls. */
  restructured() {
    this.build();
    this.edited();
  }

  /** @param {string} path @param {Json[]} values */
  choose(path, values) {
    const before = this.#shelf.store();
    this.draft.assign(path, values);
    this.#takeUpload();
    this.combinations.settle();
    this.#shelf.restore(before);
    this.restructured();
  }

  /** @param {string} path */
  isVector(path) {
    if (path !== "problem.f") return true;
    const [type] = this.combinations.chosen("problem.type");
    const hasForce = type === "stokes" || type === "elasticity";
    return hasForce || (type === "div-curl" && this.combinations.dimension === 3);
  }

  /** @param {string} path @returns {string | undefined} */
  defaultChoice(path) {
    const isMain = path === "element" || path.endsWith(".type");
    if (isMain) return this.combinations.chosen(path)[0];
    // The defaults are those of the last valid draft, and may not suit what was chosen since.
    const usual = getAt(this.defaults, path);
    return this.combinations.offered(path).find(({ name }) => name === usual)?.name;
  }

  /** An upload that is too large to draw is still known by its record. */
  #takeUpload() {
    const id = String(this.draft.get("domain.id"));
    const upload = this.uploads.find((mesh) => String(mesh.id) === id);
    if (upload) this.#takeMesh(upload);
  }

  /** @param {Upload | CoarseMesh} mesh */
  #takeMesh(mesh) {
    this.boundaries = mesh.boundaries.map(boundaryName);
    if (this.combinations.chosen("domain.type")[0] === "mesh") {
      this.combinations.meshDimension = mesh.dimension;
    }
  }

  /**
   * Takes in what the server made of the draft.
   *
   * @param {{spec?: Json, mesh?: CoarseMesh}} answer
   */
  learn({ spec, mesh }) {
    const shape = () => [this.boundaries, this.combinations.dimension];
    const before = shape();
    if (spec) this.defaults = expanded(this.schema, spec);
    if (mesh) this.#takeMesh(mesh);
    else this.#takeUpload();
    if (same(shape(), before)) this.#showDefaults();
    else this.build();
  }

  #showDefaults() {
    for (const input of this.element.querySelectorAll("input")) {
      const isOwnExact = input.name.startsWith("problem.exact") && this.draft.get("problem.exact");
      input.placeholder = isOwnExact ? "" : valueText(getAt(this.defaults, input.name));
      if (input.name === "output.solution") input.checked = this.draft.get(input.name) === true;
    }
    for (const select of this.element.querySelectorAll("select")) {
      const usual = this.draft.values(select.name).length === 0 && this.defaultChoice(select.name);
      if (![...select.options].some(({ value }) => value === usual)) continue;
      select.value = String(usual);
      select.querySelector('[value=""]')?.remove();
    }
  }
}
