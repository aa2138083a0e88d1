// Formulas belong to one problem, names and levels to one mesh, and options to their methods. When
// the user chooses another, they are put aside, and they come back with the choice they belong to.
import { fieldsIn } from "../lib/schema.js";
import { DATA_PATHS } from "./problem-data.js";

const NAMES = ["domain.boundaries", "domain.regions"];
const USES_OF_NAMES = ["domain.curves", "domain.periodic"];
const BELONGINGS = {
  domain: ["levels", "domain.file", "domain.vertices", "domain.cells", ...NAMES, ...USES_OF_NAMES],
  problem: DATA_PATHS,
  dimension: ["problem.gravity", "output.probes", "output.stream_function"],
  setting: ["reference"],
};
const GROUPS = /** @type {(keyof typeof BELONGINGS)[]} */ (Object.keys(BELONGINGS));
const [INLINE, FILE] = ["mesh in the spec", "mesh file"];

/**
 * @typedef {Map<string, import("./draft.js").Piece>} Pieces by path
 * @typedef {Record<keyof typeof BELONGINGS, string>} Owners
 */

export class Shelf {
  /** @type {Map<string, Pieces>} by their owner */
  #belongings = new Map();
  /** @type {Pieces} of fields that the chosen types do not have */
  #foreign = new Map();
  /** Where a study has several, the one that was chosen first keeps what it has. */
  #types = { problem: "", domain: "" };

  /**
   * @param {import("./draft.js").Draft} draft
   *
   * @param {import("./combinations.js").Combinations} combinations
   */
  constructor(draft, combinations) {
    this.draft = draft;
    this.combinations = combinations;
  }

  /** The cells of a mesh that was written in the spec, even if another is chosen now. */
  get inlineCells() {
    const shelved = this.#belongings.get(INLINE)?.get("domain.cells");
    return this.draft.get("domain.cells") ?? shelved?.value;
  }

  /** Of that mesh: 3 if a vertex lies off the plane z = 0. */
  get inlineDimension() {
    const shelved = this.#belongings.get(INLINE)?.get("domain.vertices");
    const vertices = [this.draft.get("domain.vertices") ?? shelved?.value].flat();
    return vertices.some((vertex) => vertex?.[2]) ? 3 : 2;
  }

  /** @param {"problem" | "domain"} group */
  #typeOf(group) {
    const types = this.combinations.chosen(`${group}.type`);
    if (!types.includes(this.#types[group])) this.#types[group] = types[0];
    return this.#types[group];
  }

  /** @returns {Owners} */
  get owners() {
    const dimension = `${this.combinations.dimension}D`;
    const problem = `${this.#typeOf("problem")} in ${dimension}`;
    const [id] = this.draft.values("domain.id");
    const written = this.draft.isGiven("domain.file") ? FILE : INLINE;
    const mesh = id === undefined ? written : `upload ${id}`;
    const domain = this.#typeOf("domain") === "mesh" ? mesh : this.#typeOf("domain");
    return { domain, problem, dimension, setting: `${problem} on ${domain}` };
  }

  /** Call it before a choice, and hand the result to `restore` afterwards. */
  store() {
    const { owners } = this;
    for (const group of GROUPS) {
      const pieces = new Map(BELONGINGS[group].map((path) => [path, this.draft.copy(path)]));
      this.#belongings.set(owners[group], pieces);
    }
    return owners;
  }

  /** Puts aside the fields that the chosen types do not have, and brings back those they have. */
  sort() {
    for (const [path, field] of fieldsIn(this.draft.schema)) {
      const [applies, isGiven] = [this.combinations.applies(path, field), this.draft.isGiven(path)];
      if (!applies && isGiven) {
        this.#foreign.set(path, this.draft.copy(path));
        this.draft.set(path, undefined);
      } else if (applies && this.#foreign.has(path)) {
        if (!isGiven) this.draft.paste(path, this.#foreign.get(path));
        this.#foreign.delete(path);
      }
    }
  }

  /** @param {Owners} before */
  restore(before) {
    for (const group of GROUPS) {
      const owner = this.owners[group];
      if (owner === before[group]) continue;
      // A spec for the command line names a file, and its upload takes that file's place.
      if (before[group] === FILE && owner.startsWith("upload")) {
        this.draft.set("domain.file", undefined);
        continue;
      }
      const follows = [owner, before[group]].every((one) => one.startsWith("upload"));
      const pieces = this.#belongings.get(owner) ?? (follows ? this.#withoutLists() : undefined);
      for (const path of BELONGINGS[group]) this.draft.paste(path, pieces?.get(path));
    }
  }

  /**
   * A new upload is often the same body, meshed again. Tests still hold on it, but lists of
   * facets and cells do not, and the levels may be far too many.
   *
   * @returns {Pieces}
   */
  #withoutLists() {
    for (const path of NAMES) {
      const lists = this.draft.members(path).filter(([, value]) => typeof value !== "string");
      for (const [name] of lists) this.draft.setMember(path, name, undefined);
    }
    return new Map([...NAMES, ...USES_OF_NAMES].map((path) => [path, this.draft.copy(path)]));
  }
}
