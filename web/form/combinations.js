// Which choices go together. Problem and domain narrow the element, and all three the algorithm.
import { choicesAt } from "../lib/schema.js";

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
  /**
   * The elements and algorithms that the server chose, by path. It also weighs the mesh, the
   * material and the levels, which the table of combinations does not know.
   *
   * @type {Record<string, string[] | undefined>}
   */
  inUse = {};

  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.all = draft.schema["x-combinations"] ?? [];
    this.elements = draft.schema["x-elements"] ?? {};
  }

  get dimension() {
    return this.#dimensions[0];
  }

  /** Whether the draft gives an upload, a file or a mesh of its own. */
  get hasMesh() {
    return ["id", "file", "vertices", "cells"].some((key) => this.draft.isGiven(`domain.${key}`));
  }

  get #dimensions() {
    const domains = this.chosen("domain.type");
    return domains.map((name) => BUILT_IN_DIMENSIONS.get(name) ?? this.meshDimension);
  }

  /** Each problem in each dimension. */
  get #settings() {
    return this.chosen("problem.type").flatMap((problem) =>
      this.#dimensions.map((dimension) => ({ problem, dimension })),
    );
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
   * Those, or else the defaults, of which a study's jobs may have several.
   *
   * @param {string} path of the element, or of a type
   *
   * @returns {string[]}
   */
  chosen(path) {
    const given = this.#given(path);
    if (given.length > 0) return given;
    if (path === "domain.type") return [this.hasMesh ? "mesh" : "unit-square"];
    return this.inUse[path] ?? [this.foreseen(path)];
  }

  /**
   * The default until the server has answered: the first combination that fits what is given.
   *
   * @param {string} path
   */
  foreseen(path) {
    const { dimension } = this;
    const given = ORDER.map((key) => this.#given(PATHS[key])[0]);
    /** @param {number} count how many of the given ones count */
    const firstFit = (count) =>
      this.all.find(
        (cell) =>
          cell.dimension === dimension &&
          ORDER.slice(0, count).every((key, i) => [undefined, cell[key]].includes(given[i])),
      );
    const key = ORDER.find((name) => PATHS[name] === path) ?? "problem";
    return (firstFit(3) ?? firstFit(2) ?? firstFit(1) ?? this.all[0])[key];
  }

  /** @param {Partial<Combination>} wanted */
  #exists(wanted) {
    return this.all.some((cell) =>
      Object.entries(wanted).every(
        ([key, value]) => cell[/** @type {keyof Combination} */ (key)] === value,
      ),
    );
  }

  /** @param {string} path @param {string} name @param {string[]} elements that it must suit */
  #allows(path, name, elements) {
    switch (path) {
      case "element":
        return (
          this.#suitsDomain(name) &&
          this.#settings.every((setting) => this.#exists({ ...setting, element: name }))
        );
      case "algorithm.type":
        return this.#settings.every(
          (setting) =>
            this.#exists({ ...setting, algorithm: name }) &&
            elements
              .filter((element) => this.#exists({ ...setting, element }))
              .every((element) => this.#exists({ ...setting, element, algorithm: name })),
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
    const elements = this.chosen("element");
    const choices = choicesAt(this.draft.schema, path);
    return choices.filter(({ name }) => this.#allows(path, name, elements));
  }

  /**
   * Of the chosen types that decide on a field, those that have it.
   *
   * @param {string} path
   *
   * @param {Schema} field
   */
  takers(path, field) {
    const types = field["x-algorithms"] ?? field["x-applies-to"];
    const owner = `${field["x-algorithms"] ? "algorithm" : path.split(".")[0]}.type`;
    const chosen = types ? this.chosen(owner) : [];
    const takers = choicesAt(this.draft.schema, owner).filter(
      ({ name }) => chosen.includes(name) && types?.includes(name),
    );
    return { takers, areAll: takers.length === chosen.length };
  }

  /**
   * A study that varies a type gives each job the options that it has. But where the type is left
   * to its default, an option must suit all jobs.
   *
   * @param {string} path
   *
   * @param {Schema} field
   */
  applies(path, field) {
    const { takers, areAll } = this.takers(path, field);
    const isOption = !field["x-algorithms"];
    const isDefault = this.#given(`${path.split(".")[0]}.type`).length === 0;
    return areAll || (takers.length > 0 && !(isOption && isDefault));
  }

  /** After a choice, drops those that no longer go with it. The problem and the domain stay. */
  settle() {
    for (const path of ["element", "algorithm.type", "algorithm.pressure"]) {
      const elements = path === "algorithm.type" ? this.#given("element") : this.chosen("element");
      const given = this.#given(path);
      const kept = given.filter((name) => this.#allows(path, name, elements));
      if (kept.length < given.length) this.draft.assign(path, kept);
    }
  }
}
