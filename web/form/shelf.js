// Formulas belong to one problem, and levels to one domain. When the user chooses another, they
// are put aside, and they come back with the choice that they belong to.
import { DATA_PATHS } from "./problem-data.js";

const BELONGINGS = {
  problem: DATA_PATHS,
  domain: [
    "levels",
    ...["id", "vertices", "cells", "boundaries", "curves", "periodic"].map((key) => `domain.${key}`),
  ],
};

export class Shelf {
  /** @type {Map<string, Json[]>} */
  #values = new Map();

  /**
   * @param {import("./draft.js").Draft} draft
   *
   * @param {import("./combinations.js").Combinations} combinations
   */
  constructor(draft, combinations) {
    this.draft = draft;
    this.combinations = combinations;
  }

  /** @param {"problem" | "domain"} group */
  #owner(group) {
    const type = this.combinations.chosen(`${group}.type`)[0];
    return group === "problem" ? `${type} in ${this.combinations.dimension}D` : type;
  }

  /** Call it before a choice, and hand the result to `restore` afterwards. */
  store() {
    const owners = { problem: this.#owner("problem"), domain: this.#owner("domain") };
    for (const group of /** @type {const} */ (["problem", "domain"])) {
      this.#values.set(
        owners[group],
        BELONGINGS[group].map((path) => structuredClone(this.draft.get(path))),
      );
    }
    return owners;
  }

  /** @param {{problem: string, domain: string}} before */
  restore(before) {
    for (const group of /** @type {const} */ (["domain", "problem"])) {
      const owner = this.#owner(group);
      if (owner === before[group]) continue;
      BELONGINGS[group].forEach((path, i) => this.draft.set(path, this.#values.get(owner)?.[i]));
    }
  }
}
