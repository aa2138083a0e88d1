// The name of the chosen sides or boundary. A spec knows only names, so sides get one as soon as
// anything is said of them. Until then, what is typed stays here.
import { h } from "../lib/dom.js";
import { same } from "../lib/json.js";
import { axisOf } from "../plot/mesh-parts.js";
import { button } from "../ui/widgets.js";
import { linkButton } from "./choices.js";
import { rebuildWithFaults } from "./faults.js";

/** As the built-in domains name the sides that face down and up each axis. */
const FACING = [
  ["left", "right"],
  ["bottom", "top"],
  ["back", "front"],
];
const NOT_LISTABLE =
  "No simple test selects this, and the thinned picture lacks its facets. Add a boundary with a " +
  "test of your own under Geometry, or name it in the mesh's file.";

/** @typedef {import("../plot/mesh-parts.js").SidePart} SidePart */

/** The one curve that they all lie on, if there is one. @param {SidePart[]} sides */
export function curveOf(sides) {
  const curve = sides.at(0)?.side.curve;
  return sides.every(({ side }) => same(side.curve, curve)) ? curve : undefined;
}

/** @param {Json} curve @param {number} dimension */
export function curveWord(curve, dimension) {
  if (!curve.radius) return dimension === 3 ? "quadric" : "conic";
  return curve.axis ? "cylinder" : dimension === 3 ? "sphere" : "circle";
}

/** @param {SidePart[]} sides @param {import("../plot/mesh-parts.js").MeshParts} parts */
export function suggestedName(sides, { mesh, bounds }) {
  const [curve, normal] = [curveOf(sides), sides[0].side.normal ?? []];
  if (curve?.radius) return curveWord(curve, mesh.dimension);
  const axis = sides.length === 1 ? axisOf(normal) : -1;
  if (axis < 0) return "side";
  const [at, end] = [mesh.vertices[sides[0].facets[0][0]][axis], Number(normal[axis] > 0)];
  const ends = [bounds.low[axis], bounds.high[axis]];
  return Math.abs(at - ends[end]) <= 1e-6 * (ends[1] - ends[0]) ? FACING[axis][end] : "side";
}

export class SideName {
  /** @type {Map<string, string>} names that are typed but not yet taken, by selection */
  #typed = new Map();
  /** Whether the user has tried to take the typed name. */
  #wasRefused = false;

  /** @param {import("./form.js").Form} form @param {import("./mesh-setup.js").MeshSetup} setup */
  constructor(form, setup) {
    this.form = form;
    this.setup = setup;
  }

  /** @returns {import("./mesh-setup.js").Selection} */
  get selection() {
    return this.setup.selection ?? { kind: "side", name: "", sides: [] };
  }

  get #key() {
    return this.selection.name || String(this.selection.sides.map(({ key }) => key));
  }

  /** The name that it would get now. */
  get #wanted() {
    const { name, sides } = this.selection;
    const { parts } = this.setup;
    const typed = this.#typed.get(this.#key)?.trim();
    return (
      typed ||
      name ||
      this.form.names.fresh("boundaries", parts ? suggestedName(sides, parts) : "side")
    );
  }

  /** A boundary of the spec that has the wanted name, and that the sides can be added to. */
  get #joined() {
    const name = this.form.names.spelling(this.#wanted, ["boundaries"]);
    const part = this.setup.parts?.boundaries.find(({ title }) => title === name);
    const isWhole = part?.facets.length === part?.sides.flatMap(({ facets }) => facets).length;
    const mayJoin =
      this.selection.kind === "side" && this.form.names.given("boundaries").includes(name);
    return mayJoin && isWhole ? part : undefined;
  }

  get #allSides() {
    const sides = [...(this.#joined?.sides ?? []), ...this.selection.sides];
    return [...new Map(sides.map((side) => [side.key, side])).values()];
  }

  get #objection() {
    const { kind, name } = this.selection;
    if (kind === "side" && !this.setup.parts?.definitionOf(this.#allSides)) return NOT_LISTABLE;
    if (this.#joined || this.#wanted === name) return "";
    return this.form.names.objection("boundaries", this.#wanted, name);
  }

  /** Writes the wanted name into the draft. False if it cannot be taken. */
  #takeName() {
    const { form, setup } = this;
    const [{ kind, name }, wanted, key] = [
      this.selection,
      this.#joined?.title ?? this.#wanted,
      this.#key,
    ];
    this.#wasRefused = Boolean(this.#objection);
    if (this.#wasRefused) return false;
    if (kind === "side") {
      const sides = this.#allSides;
      form.draft.setMember("domain.boundaries", wanted, setup.parts?.definitionOf(sides));
      setup.selection = { kind: "boundary", name: wanted, sides };
    } else if (wanted !== name) {
      form.rename("boundaries", name, wanted);
    }
    this.#typed.delete(key);
    return true;
  }

  /** Names what is chosen, and then says something of it. @param {(name: string) => void} [say] */
  state(say) {
    if (!this.#takeName()) {
      rebuildWithFaults(this.form);
      document.getElementById("side-name")?.focus();
      return false;
    }
    say?.(this.selection.name);
    this.form.restructured();
    return true;
  }

  /** Before the user leaves the panel. False if a typed name cannot be taken. */
  takeTypedName() {
    return !this.setup.selection || !this.#typed.get(this.#key)?.trim() || this.state();
  }

  /** @param {() => void} change of the selection, which a typed name is to outlast */
  carryTypedName(change) {
    const typed = this.#typed.get(this.#key);
    this.#typed.delete(this.#key);
    change();
    if (typed) this.#typed.set(this.#key, typed);
  }

  field() {
    const { name } = this.selection;
    const value = this.#typed.get(this.#key) ?? name;
    const input = h("input", {
      type: "text",
      class: "name",
      id: "side-name",
      value,
      autocomplete: "off",
      spellcheck: "false",
      "aria-describedby": "side-name-error",
    });
    const line = h("p", { class: "error", id: "side-name-error", "aria-live": "polite" });
    const take = button("", () => this.state());
    take.id = "side-name-take";
    const update = () => {
      const objection = this.#objection;
      input.dataset.placeholder = input.placeholder = this.#wanted;
      line.textContent = this.#wasRefused || objection === NOT_LISTABLE ? objection : "";
      take.textContent = name ? "Rename" : this.#joined ? "Add to it" : "Name it";
    };
    input.addEventListener("input", () => {
      this.#typed.set(this.#key, input.value);
      update();
    });
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      this.state();
    });
    update();
    const forget = () => {
      this.form.rename("boundaries", name);
      this.form.restructured();
      document.getElementById("side-name")?.focus();
    };
    const help = "Remove the name, and with it the condition, the curve and the outputs";
    const tool = name !== "" && linkButton("side-forget", "Remove", help, forget);
    return h(
      "div",
      { class: "field naming" },
      h("div", { class: "label" }, h("label", { for: input.id }, "Name"), tool),
      h("div", { class: "beside" }, input, take),
      line,
    );
  }
}
