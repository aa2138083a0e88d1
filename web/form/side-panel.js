// What can be said of the chosen sides or boundary: a name, a condition, a shape, and outputs.
import { fill, h } from "../lib/dom.js";
import { brief, plural } from "../lib/format.js";
import { fieldAt } from "../lib/schema.js";
import { linkButton } from "./choices.js";
import { CONDITIONS } from "./conditions.js";
import { asTwin } from "./controls.js";
import { developedInflow } from "./inflow.js";
import { buttonRow, partButton, swatch } from "./part-list.js";
import { oppositeOf, pair, partnerOf, unpair } from "./periodic.js";
import { curveOf, curveWord, SideName } from "./side-name.js";

const [CURVES, REPORTED] = ["domain.curves", "output.boundaries"];
const PERIODIC = { name: "periodic", title: "Periodic" };
/** @type {Record<string, string | undefined>} */
const DRIVES = {
  stokes: "Drive the flow by a body force, under Equations.",
  darcy: "Drive the flow by gravity, under Equations.",
};

/**
 * @param {string} id
 * @param {boolean} checked
 * @param {(on: boolean) => void} set
 * @param {string[]} text
 */
function tickBox(id, checked, set, [title, hint]) {
  const box = h("input", { type: "checkbox", id, checked, onchange: () => set(box.checked) });
  const label = h("label", { class: "label", for: id }, title);
  return h("div", { class: "field tickable" }, label, box, h("p", { class: "hint" }, hint));
}

export class SidePanel {
  /** @param {import("./form.js").Form} form @param {import("./mesh-setup.js").MeshSetup} setup */
  constructor(form, setup) {
    this.form = form;
    this.setup = setup;
    this.name = new SideName(form, setup);
  }

  #conditionFields() {
    const { conditions, draft, data, names } = this.form;
    const { name, sides } = this.name.selection;
    if (conditions.kinds.length === 0) return null;
    const index = name ? conditions.indexOn(name) : -1;
    const [partner, opposite] = [name && partnerOf(this.form, name), oppositeOf(this.form, sides)];
    const present = partner ? PERIODIC.name : (conditions.kindAt(index) ?? "");
    const holders =
      this.setup.parts?.boundaries.filter(
        (part) => part.title !== name && part.sides.some((side) => sides.includes(side)),
      ) ?? [];
    const covering = holders.find(({ title }) => conditions.indexOn(title) >= 0);
    const none = covering
      ? `As on ${covering.title}`
      : sides.length > 0
        ? conditions.otherwise
        : "None";
    const kinds = [{ name: "", title: none }, ...conditions.kinds];
    if (partner || opposite) kinds.push(PERIODIC);
    const options = kinds.map((kind) => {
      const onchange = () =>
        this.name.state((own) => {
          unpair(this.form, own);
          if (kind !== PERIODIC) conditions.give(own, kind.name, Boolean(covering));
          else if (opposite) pair(this.form, own, opposite);
        });
      const attributes = {
        type: "radio",
        name: "side-kind",
        id: `side-kind-${kind.name || "none"}`,
        onchange,
      };
      return h(
        "label",
        {},
        h("input", { ...attributes, checked: kind.name === present }),
        kind.title,
      );
    });
    const sharers = [draft.get(`${CONDITIONS}.${index}.on`) ?? []]
      .flat()
      .filter((on) => !names.lists(on, name));
    const [problem] = this.form.combinations.chosen("problem.type");
    const hint = [
      partner && `It is joined to ${partner}. ${DRIVES[problem] ?? ""}`,
      sharers.length > 0 && `Its values hold on ${sharers.join(", ")} too. `,
      data.isExact &&
        !draft.isGiven("problem.exact") &&
        "A test solution stands in until one side has a condition. " +
          `Then the others are ${conditions.unlisted === "Free" ? "free" : "walls"}.`,
    ];
    return [
      h(
        "div",
        { class: "field kinds", role: "radiogroup", "aria-labelledby": "side-kind-label" },
        h("div", { class: "label", id: "side-kind-label" }, "Condition"),
        h("div", { class: "chips" }, options),
        hint.some(Boolean) && h("p", { class: "hint" }, hint),
      ),
      index >= 0 && this.#valueField(index),
    ];
  }

  /** @param {number} index of the condition */
  #valueField(index) {
    const { conditions, draft, data } = this.form;
    const [{ sides }, mesh] = [this.name.selection, this.setup.parts?.mesh];
    const element = asTwin(h("div", { class: "wide" }, conditions.valueControl(index)));
    const isInlet = conditions.kindAt(index) === "velocity" && sides.length === 1 && !data.isExact;
    const profile = isInlet && mesh && developedInflow(mesh, sides[0].side);
    const take = () => this.name.state(() => draft.set(`${CONDITIONS}.${index}.velocity`, profile));
    const help = "A developed flow into the domain, with the mean speed 1";
    if (profile)
      element
        .querySelector(".label")
        ?.append(linkButton("side-inflow", "Parabolic inflow", help, take));
    return element;
  }

  #roundBox() {
    const { draft, names, combinations, schema } = this.form;
    const { name, sides } = this.name.selection;
    const field = fieldAt(schema, CURVES);
    const curve = field && combinations.applies(CURVES, field) && curveOf(sides);
    if (!curve) return null;
    const indexOn = (/** @type {string} */ own) =>
      draft.items(CURVES).findIndex((entry) => names.lists(entry?.on, own));
    const set = (/** @type {boolean} */ on) =>
      this.name.state((own) => {
        if (indexOn(own) >= 0) draft.splice(CURVES, indexOn(own), 1);
        if (on) draft.splice(CURVES, draft.items(CURVES).length, 0, { on: own, ...curve });
      });
    const hint = this.setup.parts?.mesh.has_curves
      ? "Otherwise the levels follow the shape that the file gives."
      : "Otherwise every level keeps the flat facets, which limits the accuracy.";
    const title = `Refine it as a ${curveWord(curve, combinations.dimension)}`;
    return tickBox("side-round", name !== "" && indexOn(name) >= 0, set, [title, hint]);
  }

  #reportBox() {
    const { draft, names, combinations } = this.form;
    const { name, sides } = this.name.selection;
    // Facets inside the domain feel a force once a condition makes a plate of them.
    const isWall = sides.length > 0 || this.form.conditions.indexOn(name) >= 0;
    const hasForce =
      isWall && ["stokes", "elasticity"].includes(combinations.chosen("problem.type")[0]);
    const set = (/** @type {boolean} */ on) =>
      this.name.state((own) => {
        const others = [names.replaced(draft.get(REPORTED) ?? [], own) ?? []].flat();
        const all = on ? [...others, own] : others;
        draft.set(REPORTED, all.length > 0 ? all : undefined);
      });
    const title = `Report its ${hasForce ? "force and flux" : "flux"}`;
    const isReported = name !== "" && names.lists(draft.get(REPORTED), name);
    return tickBox("side-report", isReported, set, [title, "On every level, with an error bar."]);
  }

  /** @returns {Child} */
  element() {
    const { setup, form } = this;
    if (!setup.selection || !setup.parts) {
      const text = "Click a side to name it and give it a condition. With Shift, choose several.";
      return h("p", { class: "note invitation" }, text);
    }
    const { kind, name, sides } = setup.selection;
    const colour = h("span", { class: "contents" });
    form.follow(() => fill(colour, setup.chosenParts.slice(0, 1).map(swatch)));
    const title = name || (sides.length === 1 ? sides[0].title : plural(sides.length, "side"));
    const measure = brief(
      sides.reduce((sum, { side }) => sum + side.measure, 0),
      4,
    );
    const size =
      sides.length > 0 && `${setup.parts.mesh.dimension === 3 ? "area" : "length"} ${measure}`;
    const facts = [name && sides.length === 1 && sides[0].title, size].filter(Boolean).join(", ");
    const zoom = linkButton("side-zoom", "Zoom to it", "Bring it close in the picture", () =>
      setup.view.zoomToChosen(),
    );
    const fields =
      kind === "region"
        ? h(
            "p",
            { class: "note wide" },
            "“By region”, under Equations, gives it its own material or source.",
          )
        : [
            (kind === "side" || form.names.given("boundaries").includes(name)) && this.name.field(),
            this.#conditionFields(),
            this.#roundBox(),
            this.#reportBox(),
          ];
    const own = name && sides.length > 1 ? sides : [];
    return h(
      "div",
      { class: "item side-panel", role: "group", "aria-labelledby": "side-title" },
      h(
        "header",
        {},
        colour,
        h("h3", { id: "side-title" }, title),
        h("span", { class: "note" }, facts),
        zoom,
      ),
      h("div", { class: "fields" }, fields),
      buttonRow(
        "One of its sides",
        own.map((side, i) => partButton(setup, side, `own-side-${i}`)),
      ),
    );
  }
}
