// The picture of a coarse mesh, in which boundaries, sides and regions can be pointed at.
import { fill, h } from "../lib/dom.js";
import { brief, plural } from "../lib/format.js";
import { Scene } from "../scene/scene.js";
import { PlaneLayers, SolidLayers } from "./mesh-layers.js";
import { extentOf, pointText } from "./mesh-parts.js";

const HEIGHT = 330;
/** How much of the picture a part fills once it is brought close. */
const CLOSE_UP = 0.6;

/** @typedef {import("./mesh-parts.js").Part} Part */

/** @param {CoarseMesh} mesh @param {import("../scene/camera.js").Bounds} bounds */
function caption(mesh, { low, high }) {
  const cells =
    mesh.dimension === 3
      ? plural(mesh.cell_count, "tetrahedron", "tetrahedra")
      : plural(mesh.cell_count, "triangle");
  const size = high.slice(0, mesh.dimension).map((x, k) => brief(x - low[k]));
  const thinned =
    mesh.cells.length < mesh.cell_count
      ? " They are too many to draw, so the picture is thinned. The job uses them all."
      : "";
  return `Coarse mesh of ${cells}, ${size.join(" × ")} in size.${thinned}`;
}

export class MeshView {
  /** @type {import("./mesh-layers.js").Look} */
  #look = { chosen: [], inside: false, byRegion: false };
  /** @type {PlaneLayers | SolidLayers | undefined} */
  #drawing;
  /** @type {Part | undefined} */
  #pointedAt;
  /** @type {import("../scene/picture.js").Layer[]} */
  #chosenLines = [];
  #caption = h("figcaption");
  #readout = h("p", { class: "note pointed" });
  #options = h("div", { class: "look" });
  #boxes = {
    inside: this.#box("inside", "Look inside"),
    byRegion: this.#box("byRegion", "Colour by region"),
  };

  /**
   * @param {AbortSignal} signal
   * @param {(part: Part | undefined, side: Part | undefined, adds: boolean) => void} onChoose
   */
  constructor(signal, onChoose) {
    /** @param {import("../scene/picture.js").Hit | null} hit */
    const partsAt = (hit) => (hit && this.#drawing?.partsAt(hit)) ?? {};
    this.scene = new Scene("The coarse mesh", signal, {
      height: HEIGHT,
      onPoint: (hit) => this.pointAt(partsAt(hit).part, hit?.point),
      onChoose: (hit, { shiftKey, ctrlKey, metaKey }) => {
        const { part, side } = partsAt(hit);
        onChoose(part, side, shiftKey || ctrlKey || metaKey);
      },
    });
    const header = h("div", { class: "above" }, this.#options, this.#readout);
    this.element = h("figure", { class: "mesh" }, header, this.scene.element, this.#caption);
  }

  /** @param {"inside" | "byRegion"} option @param {string} title */
  #box(option, title) {
    const input = h("input", { type: "checkbox", id: `mesh-${option}` });
    input.addEventListener("change", () => this.#change({ [option]: input.checked }));
    return { input, label: h("label", { class: "check" }, input, title) };
  }

  /** @param {Partial<import("./mesh-layers.js").Look>} change */
  #change(change) {
    const [look, drawing] = [Object.assign(this.#look, change), this.#drawing];
    this.#boxes.inside.input.checked = look.inside;
    this.#boxes.byRegion.input.checked = look.byRegion;
    if (!drawing) return;
    this.scene.show((camera, moving) => drawing.layers(camera, moving, look));
    this.#chosenLines = look.chosen.flatMap((part) => drawing.highlight(part, true));
    this.#highlight();
  }

  #highlight() {
    const part = this.#pointedAt;
    const lines =
      part && !this.#look.chosen.includes(part) && this.#drawing?.highlight(part, false);
    this.scene.highlight([...(lines || []), ...this.#chosenLines]);
  }

  /** @param {import("./mesh-parts.js").MeshParts} parts @param {boolean} isNew or just renamed */
  show(parts, isNew) {
    const { mesh, bounds } = parts;
    const isSolid = mesh.dimension === 3;
    const hasRegions = parts.regionOfCell.some(Boolean);
    this.#drawing = isSolid ? new SolidLayers(parts) : new PlaneLayers(parts);
    this.#pointedAt = undefined;
    this.scene.frame(bounds, mesh.dimension);
    fill(this.#caption, caption(mesh, bounds));
    fill(
      this.#options,
      isSolid && [this.#boxes.inside.label, hasRegions && this.#boxes.byRegion.label],
    );
    const inside = isNew ? isSolid && parts.hasInnerParts : this.#look.inside;
    this.#change({ chosen: [], inside, byRegion: this.#look.byRegion && hasRegions });
  }

  /** @param {Part[]} chosen @param {boolean} reveals whether to show them if they are hidden */
  choose(chosen, reveals) {
    const [drawing, { camera }] = [this.#drawing, this.scene];
    const isSide = chosen.some(({ kind }) => kind !== "region");
    const look = { ...this.#look, chosen, byRegion: this.#look.byRegion && !isSide };
    if (reveals && isSide && drawing instanceof SolidLayers && !drawing.shows(camera, look)) {
      const other = { ...look, inside: !look.inside };
      if (drawing.shows(camera, other)) look.inside = other.inside;
    }
    this.#change(look);
  }

  /** @param {Part | undefined} part @param {number[]} [point] */
  pointAt(part, point) {
    const parts = this.#drawing?.parts;
    const size = parts ? Math.max(...parts.bounds.high.map((x, k) => x - parts.bounds.low[k])) : 1;
    const place =
      point && pointText(point.slice(0, parts?.mesh.dimension), size / this.scene.camera.zoom);
    fill(this.#readout, part && h("b", {}, part.title), " ", place);
    if (part === this.#pointedAt) return;
    this.#pointedAt = part;
    this.#highlight();
  }

  /** Brings what is chosen close, however small it is. */
  zoomToChosen() {
    const [mesh, { camera }] = [this.#drawing?.parts.mesh, this.scene];
    if (!mesh) return;
    const simplices = this.#look.chosen.flatMap(({ facets, cells }) => [
      ...facets,
      ...cells.map((cell) => mesh.cells[cell]),
    ]);
    if (simplices.length === 0) return;
    const { low, high } = extentOf(mesh, simplices);
    const sides = high.map((x, k) => (x - low[k]) * camera.stretch[k]);
    const [width, height] = camera.directions.map((direction) =>
      sides.reduce((sum, side, k) => sum + side * Math.abs(direction[k]) * camera.scale, 0),
    );
    const factor = CLOSE_UP * Math.min(camera.area.width / width, camera.area.height / height);
    camera.magnify(Math.max(factor, 1 / camera.zoom));
    camera.centre = low.map((x, k) => (x + high[k]) / 2);
    this.scene.moved();
  }
}
