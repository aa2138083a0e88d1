// Which choices go together. Problem, domain, element and algorithm each narrow those after them.
import { choicesAt, membersOf } from "../lib/schema.js";

const ORDER = /** @type {const} */ (["problem", "element", "algorithm"]);
const PATHS = { problem: "problem.type", element: "element", algorithm: "algorithm.type" };
const BUILT_IN_DIMENSIONS = new Map([
  ["unit-square", 2],
  ["l-shape", 2],
  ["unit-cube", 3],
]);

/** @typedef {import("./draft.js").Draft} Draft */

export class Combinations {
  /** That of the user's own mesh, once it is known. */
  meshDimension = 2;

  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.all = draft.schema["x-combinations"] ?? [];
    this.elements = draft.schema["x-elements"] ?? {};
  }

  get dimension() {
    return BUILT_IN_DIMENSIONS.get(this.chosen("domain.type")[0]) ?? this.meshDimension;
  }

  /**
   * The known names that the user gave a field.
   *
   * @param {string} path
   *
   * @returns {string[]}
   */
  #given(path) {
    const known = choicesAt(this.draft.schema, path).map(({ name }) => name);
    const varied = this.draft.values(path.replace(/\.type$/, "")).map((one) => one?.type ?? one);
    const values = this.draft.vary.has(path) ? this.draft.values(path) : varied;
    return known.filter((name) => values.some((value) => String(value).toLowerCase() === name));
  }

  /**
   * Those, or else the default: the first combination that fits all that is given.
   *
   * @param {string} path of the element, or of a type
   *
   * @returns {string[]}
   */
  chosen(path) {
    const given = this.#given(path);
    if (given.length > 0) return given;
    if (path === "domain.type") {
      const hasMesh = this.draft.get("domain.id") ?? this.draft.get("domain.cells");
      return [hasMesh ? "mesh" : "unit-square"];
    }
    const fits = (/** @type {Combination} */ cell) =>
      cell.dimension === this.dimension &&
      ORDER.every((key) => [undefined, cell[key]].includes(this.#given(PATHS[key])[0]));
    const key = ORDER.find((name) => PATHS[name] === path) ?? "problem";
    return [(this.all.find(fits) ?? this.all[0])[key]];
  }

  /** @param {Partial<Combination>} wanted */
  #exists(wanted) {
    return this.all.some((cell) =>
      Object.entries(wanted).every(
        ([key, value]) => cell[/** @type {keyof Combination} */ (key)] === value,
      ),
    );
  }

  /** @param {string} path @param {string} name */
  #allows(path, name) {
    const { dimension } = this;
    const problems = this.chosen("problem.type");
    const elements = this.chosen("element");
    switch (path) {
      case "domain.type":
        return problems.every((problem) =>
          this.#exists({ problem, dimension: BUILT_IN_DIMENSIONS.get(name) ?? 2 }),
        );
      case "element":
        return (
          this.#suitsDomain(name) &&
          problems.every((problem) => this.#exists({ problem, dimension, element: name }))
        );
      case "algorithm.type":
        return problems.every((problem) =>
          elements.every((element) =>
            this.#exists({ problem, dimension, element, algorithm: name }),
          ),
        );
      case "algorithm.pressure":
        return elements.every((element) => this.elements[element].pressure.includes(name));
      default:
        return true;
    }
  }

  /** @param {string} element */
  #suitsDomain(element) {
    const { domains, grading } = this.elements[element];
    const graded = this.draft.values("domain.grading").some((value) => value !== 1);
    return (
      (grading || !graded) && this.chosen("domain.type").every((name) => domains.includes(name))
    );
  }

  /** @param {string} path */
  offered(path) {
    return choicesAt(this.draft.schema, path).filter(({ name }) => this.#allows(path, name));
  }

  /**
   * Whether the chosen types have this field.
   *
   * @param {string} path
   *
   * @param {Schema} field
   */
  applies(path, field) {
    const owner = field["x-algorithms"] ? "algorithm" : path.split(".")[0];
    const types = field["x-algorithms"] ?? field["x-applies-to"];
    return !types || this.chosen(`${owner}.type`).some((type) => types.includes(type));
  }

  /** After a choice, drops what no longer goes with it. */
  settle() {
    for (const path of ["domain.type", "element", "algorithm.type", "algorithm.pressure"]) {
      const given = this.#given(path);
      const kept = given.filter((name) => this.#allows(path, name));
      if (kept.length < given.length) this.draft.assign(path, kept);
    }
    this.#dropForeign("", this.draft.schema);
  }

  /** @param {string} prefix @param {Schema} group */
  #dropForeign(prefix, group) {
    for (const [key, field] of Object.entries(membersOf(group))) {
      const path = prefix + key;
      if (!this.applies(path, field)) this.draft.set(path, undefined);
      else if (field["x-kind"] === "object") this.#dropForeign(`${path}.`, field);
    }
  }
}
