// Setting up a problem by looking at it: the mesh, a list of its parts, and a panel for one.
import { fill, h } from "../lib/dom.js";
import { same } from "../lib/json.js";
import { MeshParts } from "../plot/mesh-parts.js";
import { MeshView } from "../plot/mesh.js";
import { rebuildWithFaults } from "./faults.js";
import { partList } from "./part-list.js";
import { curveOf } from "./side-name.js";
import { SidePanel } from "./side-panel.js";

/**
 * @typedef {import("../plot/mesh-parts.js").Part} Part
 * @typedef {import("../plot/mesh-parts.js").SidePart} SidePart
 *
 * @typedef {object} Selection
 * @property {"boundary" | "side" | "region"} kind
 * @property {string} name empty for sides
 * @property {SidePart[]} sides of a boundary too, which the picture may not have yet
 */

export class MeshSetup {
  /** @type {MeshParts | undefined} */
  parts;
  /** @type {Selection | null} */
  selection = null;
  #pictureText = "";
  #list = h("div");
  #panelPlace = h("div", { class: "panel-place" });
  #placeholder = h("p", { class: "note no-mesh" }, "Reading the mesh…");

  /** @param {import("./form.js").Form} form @param {AbortSignal} signal */
  constructor(form, signal) {
    this.form = form;
    this.panel = new SidePanel(form, this);
    this.view = new MeshView(signal, (part, side, adds) =>
      this.choose(adds && side ? side : part, adds, false),
    );
    this.body = h("div", { hidden: true }, this.view.element, this.#list, this.#panelPlace);
    this.element = h("div", { class: "mesh-setup" }, this.#placeholder, this.body);
  }

  /**
   * @param {CoarseMesh | undefined} mesh
   * @param {boolean} lacksNames because one has a fault: then the last picture of it is better
   */
  show(mesh, lacksNames) {
    this.body.inert = false;
    this.#placeholder.textContent = "The mesh is drawn here, and you can click its sides.";
    const isNew = !same(mesh?.vertices, this.parts?.mesh.vertices);
    const text = JSON.stringify(mesh ?? null);
    if (text === this.#pictureText || (mesh && lacksNames && !isNew)) return;
    this.#pictureText = text;
    this.#placeholder.hidden = Boolean(mesh);
    this.body.hidden = !mesh;
    this.parts = mesh && new MeshParts(mesh);
    if (this.parts) this.view.show(this.parts, isNew);
    const before = this.selection;
    this.selection = isNew ? null : this.#found(before);
    this.view.choose(this.chosenParts, false);
    this.#buildList();
    const looks = (/** @type {Selection | null} */ one) =>
      one && [one.name, one.sides.map(({ key }) => key).sort()];
    // Otherwise the panel stays, for the user may be typing in it.
    if (isNew || !same(looks(before), looks(this.selection))) this.form.rebuildSoon();
  }

  /** Until the next picture comes, a click would name a side of the wrong mesh. */
  awaitPicture() {
    this.body.inert = true;
    this.#placeholder.textContent = "Reading the mesh…";
  }

  /** The same in a new picture. @param {Selection | null} selection @returns {Selection | null} */
  #found(selection) {
    if (!selection || !this.parts) return null;
    if (selection.kind !== "side") {
      const part = this.#namedPart(selection);
      return part ? { ...selection, sides: part.sides } : null;
    }
    const keys = selection.sides.map(({ key }) => key);
    const sides = this.parts.sides.filter(({ key }) => keys.includes(key));
    return sides.length > 0 ? { ...selection, sides } : null;
  }

  /** @param {Selection} selection */
  #namedPart({ kind, name }) {
    const all = kind === "region" ? this.parts?.regions : this.parts?.boundaries;
    return kind === "side" ? undefined : all?.find(({ title }) => title === name);
  }

  /** @returns {Part[]} */
  get chosenParts() {
    const part = this.selection && this.#namedPart(this.selection);
    return part ? [part] : (this.selection?.sides ?? []);
  }

  /**
   * @param {Part | undefined} part
   * @param {boolean} adds whether a side joins those that are chosen, or leaves them
   * @param {boolean} reveals whether the picture is to show it, if it is hidden
   */
  choose(part, adds, reveals) {
    const { selection } = this;
    if (adds && !part) return;
    if (adds && selection?.kind === "side" && part && part.kind !== "region") {
      const kept = selection.sides.filter((side) => !part.sides.includes(side));
      const sides = kept.length < selection.sides.length ? kept : [...kept, ...part.sides];
      this.panel.name.carryTypedName(
        () => (this.selection = sides.length > 0 ? { ...selection, sides } : null),
      );
    } else {
      this.takeTypedName();
      const name = part?.kind === "side" ? "" : (part?.title ?? "");
      this.selection = part ? { kind: part.kind, name, sides: part.sides } : null;
    }
    this.view.choose(this.chosenParts, reveals);
    rebuildWithFaults(this.form);
    this.#scrollList();
    const behavior = matchMedia("(prefers-reduced-motion)").matches ? "instant" : "smooth";
    if (this.selection) this.#panelPlace.scrollIntoView({ block: "nearest", behavior });
  }

  /** False if a name was typed that cannot be taken. */
  takeTypedName() {
    return this.panel.name.takeTypedName();
  }

  /** @param {import("./names.js").Kind} kind @param {string} from @param {string} [to] */
  renamed(kind, from, to) {
    const { selection } = this;
    if (selection?.name !== from || (selection.kind === "region") !== (kind === "regions")) return;
    if (to !== undefined) selection.name = to;
    else
      this.selection = selection.sides.length > 0 ? { ...selection, kind: "side", name: "" } : null;
  }

  /** A test that selects something, for a new name. @param {import("./names.js").Kind} kind */
  sampleTest(kind) {
    const { low = [0, 0], high = [1, 1] } = this.parts?.bounds ?? {};
    if (kind === "regions") return `y < ${Number(((low[1] + high[1]) / 2).toPrecision(12))}`;
    const tested = this.parts?.sides.filter(({ side }) => side.test) ?? [];
    return (tested.find(({ holder }) => !holder) ?? tested.at(0))?.side.test ?? "x < 1e-6";
  }

  /** An entry of `curves` for a named boundary that looks round and has none. */
  unusedCurve() {
    const used = this.form.draft.items("domain.curves").map((curve) => curve?.on);
    const part = this.parts?.boundaries.find(
      ({ title, sides }) => curveOf(sides) && !this.form.names.lists(used, title),
    );
    return part && { on: part.title, ...structuredClone(curveOf(part.sides)) };
  }

  /** A long list scrolls to what is chosen, and the page stays. */
  #scrollList() {
    const chosen = this.#list.querySelector('[aria-pressed="true"]');
    const list = chosen?.parentElement;
    if (!chosen || !list || list.contains(document.activeElement)) return;
    const [inner, outer] = [chosen, list].map((element) => element.getBoundingClientRect());
    list.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
  }

  #buildList() {
    const scrolled = [...this.#list.querySelectorAll(".parts")].map((list) => list.scrollTop);
    fill(this.#list, this.parts && partList(this.form, this, this.parts));
    this.#list.querySelectorAll(".parts").forEach((list, i) => (list.scrollTop = scrolled[i] ?? 0));
  }

  build() {
    this.#buildList();
    fill(this.#panelPlace, this.parts && this.panel.element());
  }
}
