// Boundary conditions, as a list and as seen from one boundary.
import { h } from "../lib/dom.js";
import { fieldAt, membersOf } from "../lib/schema.js";
import { menu, names } from "./choices.js";
import { frame, scalar } from "./controls.js";
import { objectList } from "./lists.js";
import { vector } from "./vectors.js";

export const CONDITIONS = "problem.boundary";

export class Conditions {
  /** @param {import("./form.js").Form} form */
  constructor(form) {
    this.form = form;
    this.draft = form.draft;
    this.field = /** @type {Schema} */ (fieldAt(form.schema, CONDITIONS));
    const { on, ...members } = membersOf(this.field);
    this.on = on;
    this.members = members;
  }

  /** Those of the chosen problem, with the value that holds it in place first. */
  get kinds() {
    const { combinations } = this.form;
    if (!combinations.applies(CONDITIONS, this.field)) return [];
    return Object.entries(this.members)
      .filter(([, member]) => combinations.applies(CONDITIONS, member))
      .map(([name, { title }]) => ({ name, title }))
      .sort((a, b) => Number(b.name === "displacement") - Number(a.name === "displacement"));
  }

  /** What holds where no condition is listed. */
  get otherwise() {
    return this.form.data.isExact ? "Exact" : this.unlisted;
  }

  /** The same, in a problem without an exact solution. */
  get unlisted() {
    return this.form.combinations.chosen("problem.type")[0] === "elasticity" ? "Free" : "Wall";
  }

  /** @param {number} index */
  kindAt(index) {
    const item = Object(this.draft.items(CONDITIONS)[index]);
    return Object.keys(this.members).find((kind) => kind in item);
  }

  /** Of the first condition on a boundary, or -1. @param {string} name */
  indexOn(name) {
    return this.draft.items(CONDITIONS).findIndex((item) => this.form.names.lists(item?.on, name));
  }

  /** @param {string} kind @returns {Json} */
  #zero(kind) {
    const shape = this.members[kind]["x-kind"];
    if (shape === "flag") return true;
    if (this.draft.isGiven("problem.exact")) return "exact";
    return shape === "vector" ? Array(this.form.combinations.dimension).fill(0) : 0;
  }

  /** The key of a value that is put aside. @param {Json} on @param {string} kind */
  #key(on, kind) {
    return JSON.stringify([[on].flat(), kind, this.#zero(kind)]);
  }

  /** Its value comes back if the kind is chosen again. @param {number} index */
  #putAside(index) {
    const [own, kind] = [`${CONDITIONS}.${index}`, this.kindAt(index)];
    const key = kind && this.#key(this.draft.get(`${own}.on`), kind);
    if (key) this.form.putAside.set(key, this.draft.copy(`${own}.${kind}`));
  }

  /** @param {number} index @param {string} kind */
  setKind(index, kind) {
    const own = `${CONDITIONS}.${index}`;
    const on = this.draft.get(`${own}.on`) ?? [];
    this.#putAside(index);
    this.draft.set(own, { on, [kind]: this.#zero(kind) });
    const before = this.form.putAside.get(this.#key(on, kind));
    if (before) this.draft.paste(`${own}.${kind}`, before);
  }

  /**
   * Gives one boundary a condition of its own. Others that shared one with it keep that.
   *
   * @param {string} name
   * @param {string} kind empty for none
   * @param {boolean} overrides whether it must come before the conditions that it overlaps
   */
  give(name, kind, overrides) {
    let place = overrides ? 0 : this.draft.items(CONDITIONS).length;
    for (let index; (index = this.indexOn(name)) >= 0; place = Math.min(place, index)) {
      const on = `${CONDITIONS}.${index}.on`;
      const others = this.form.names.replaced(this.draft.get(on), name);
      this.#putAside(index);
      if (others === undefined) this.draft.splice(CONDITIONS, index, 1);
      else this.draft.set(on, others);
    }
    if (!kind) return;
    this.draft.splice(CONDITIONS, place, 0, { on: name });
    this.setKind(place, kind);
  }

  /** @param {number} index @returns {Child} */
  valueControl(index) {
    const kind = this.kindAt(index);
    if (!kind) return null;
    const [path, member] = [`${CONDITIONS}.${index}.${kind}`, this.members[kind]];
    const isExact = this.draft.get(path) === "exact" && this.draft.isGiven("problem.exact");
    if (member["x-kind"] === "flag" || isExact) {
      const note = h("p", { class: "note" }, isExact && "That of the exact solution.");
      return frame(path, member, note, { style: "wide formula", group: true });
    }
    return (member["x-kind"] === "vector" ? vector : scalar)(this.form, path, member);
  }

  control() {
    const { form, kinds } = this;
    const first = kinds.at(0)?.name ?? "velocity";
    const create = () => ({ on: [], [first]: this.#zero(first) });
    return objectList(form, CONDITIONS, this.field, "condition", create, (own, _, index) => {
      const kindMenu = menu(`${own}.kind`, kinds, this.kindAt(index) ?? "", (kind) => {
        this.setKind(index, kind);
        form.restructured();
      });
      return [
        names(form, `${own}.on`, this.on),
        frame(`${own}.kind`, { title: "Prescribe", description: "" }, kindMenu),
        this.valueControl(index),
      ];
    });
  }
}
