// The names of the mesh's boundaries and regions, and the places where a spec uses them.
import { isObject } from "../lib/json.js";
import { groupName } from "../plot/mesh-parts.js";

const MOST_BYTES = 255;

/** @typedef {"boundaries" | "regions"} Kind */

/** As the server compares names. @param {Json} name */
const folded = (name) => String(name).replace(/[A-Z]/g, (letter) => letter.toLowerCase());

export class Names {
  /** @type {Record<Kind, Group[]>} those that the mesh has without the spec */
  #own = { boundaries: [], regions: [] };

  /** @param {import("./draft.js").Draft} draft */
  constructor(draft) {
    this.draft = draft;
  }

  /** @param {Partial<Record<Kind, Group[]>>} mesh as it is with the present draft */
  learn(mesh) {
    for (const kind of /** @type {Kind[]} */ (["boundaries", "regions"])) {
      const given = new Set(this.given(kind));
      // A name that the spec repeats is a fault, and is still the mesh's own.
      this.#own[kind] = (mesh[kind] ?? [])
        .filter((group) => group.tag !== null || !given.has(groupName(group)))
        .map(({ name, tag }) => ({ name, tag }));
    }
  }

  /** Those that the spec defines. @param {Kind} kind */
  given(kind) {
    return this.draft.members(`domain.${kind}`).map(([name]) => name);
  }

  /** @param {Kind} kind */
  #all(kind) {
    return [...new Set([...this.#own[kind].map(groupName), ...this.given(kind)])];
  }

  get boundaries() {
    return this.#all("boundaries");
  }

  get regions() {
    return this.#all("regions");
  }

  /**
   * The name that a spec means by a tag, or by a name in any letter case.
   *
   * @param {Json} given
   * @param {Kind[]} kinds
   */
  spelling(given, kinds = ["boundaries", "regions"]) {
    for (const kind of kinds) {
      const named = this.#all(kind).find((name) => folded(name) === folded(given));
      const tagged = this.#own[kind].find(({ tag }) => String(tag) === String(given));
      if (named !== undefined || tagged) return named ?? groupName(/** @type {Group} */ (tagged));
    }
    return String(given);
  }

  /** Whether `on` or the like holds a boundary. @param {Json} list @param {string} name */
  lists(list, name) {
    const means = (/** @type {Json} */ given) =>
      /^\d+$/.test(given) ? this.spelling(given) === name : folded(given) === folded(name);
    return [list ?? []].flat().some(means);
  }

  /**
   * Why a name cannot be taken; empty if it can.
   *
   * @param {Kind} kind
   * @param {string} name
   * @param {string} [present] the one that it would replace
   */
  objection(kind, name, present) {
    if (!name) return "Give it a name.";
    if (new Blob([name]).size > MOST_BYTES) return `A name has at most ${MOST_BYTES} bytes.`;
    const holder = this.spelling(name, [kind]);
    const isTaken = holder !== present && this.#all(kind).includes(holder);
    const noun = kind === "regions" ? "region" : "boundary";
    return isTaken ? `The ${noun} “${holder}” has this name or tag. Take another.` : "";
  }

  /** @param {Kind} kind @param {string} stem */
  fresh(kind, stem) {
    let name = stem;
    for (let number = 2; this.objection(kind, name); number++) name = `${stem}${number}`;
    return name;
  }

  /**
   * Renames what the spec defines, wherever it is used.
   *
   * @param {Kind} kind
   * @param {string} from
   * @param {string} [to] without it, the name and its uses are removed
   */
  rename(kind, from, to) {
    const { draft } = this;
    // In an integral's `on`, a boundary comes before a region of the same name.
    if (kind === "boundaries" || !this.boundaries.includes(from)) this.#inIntegrals(from, to);
    if (kind === "boundaries") this.#inLists(from, to);
    const paths = [`domain.${kind}`];
    for (const [key, value] of kind === "regions" ? draft.members("problem") : []) {
      if (isObject(value?.regions)) paths.push(`problem.${key}.regions`);
    }
    for (const path of paths) {
      const key = draft.members(path).find(([name]) => folded(name) === folded(from))?.[0];
      if (key === undefined) continue;
      if (to === undefined) draft.setMember(path, key, undefined);
      else draft.renameMember(path, key, to);
      // A field that has lost its last region keeps the value for elsewhere.
      const field = /^(problem\.\w+)\.regions$/.exec(path)?.[1];
      if (field && !draft.isGiven(path)) draft.paste(field, draft.copy(`${field}.else`));
    }
  }

  /** @param {Json} list or a single name @param {string} from @param {string} [to] */
  replaced(list, from, to) {
    const all = [list].flat().flatMap((given) => (this.lists(given, from) ? (to ?? []) : given));
    return all.length === 0 ? undefined : Array.isArray(list) ? all : all[0];
  }

  /** @param {string} from @param {string} [to] */
  #inIntegrals(from, to) {
    for (const [name, integral] of this.draft.members("output.integrals")) {
      if (!this.lists(integral?.on, from)) continue;
      const on = this.replaced(integral.on, from, to);
      const renamed = on === undefined ? undefined : { ...integral, on };
      this.draft.setMember("output.integrals", name, renamed);
    }
  }

  /** @param {string} from @param {string} [to] */
  #inLists(from, to) {
    const { draft } = this;
    for (const path of ["problem.boundary", "domain.curves", "domain.periodic"]) {
      for (const [i, item] of [...draft.items(path).entries()].reverse()) {
        const isPair = Array.isArray(item);
        const list = isPair ? item : item?.on;
        if (!this.lists(list, from)) continue;
        const rest = this.replaced(list, from, to);
        if (rest === undefined || (isPair && to === undefined)) draft.splice(path, i, 1);
        else draft.set(`${path}.${i}${isPair ? "" : ".on"}`, rest);
      }
    }
    const reported = draft.get("output.boundaries");
    if (this.lists(reported, from)) {
      draft.set("output.boundaries", this.replaced(reported, from, to));
    }
    const [, owner, member] = /^(.*)(\.\w+)$/s.exec(draft.get("target_error.quantity")) ?? [];
    if (this.lists(owner, from)) {
      draft.set("target_error.quantity", to === undefined ? undefined : to + member);
    }
  }
}
