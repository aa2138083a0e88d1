// What a scene draws of a coarse mesh: a plane one with its outline, or the surface of a solid one.
import { creasesOf, determinantOf, edgesOf, rimOf, sidesOf } from "../scene/shapes.js";
import { Labels } from "./mesh-labels.js";

/** More edges than these would only be a grey haze. */
const MOST_TRIANGLES_OUTLINED = 12_000;

/**
 * @typedef {import("./mesh-parts.js").MeshParts} MeshParts
 * @typedef {import("./mesh-parts.js").Part} Part
 * @typedef {import("../scene/camera.js").Camera} Camera
 * @typedef {import("../scene/picture.js").Layer} Layer
 * @typedef {import("../scene/picture.js").Hit} Hit
 * @typedef {{facet: number[], part?: Part, side?: Part, isOuter?: boolean}} Face
 *
 * @typedef {object} Look
 * @property {Part[]} chosen
 * @property {boolean} inside whether the walls that face the eye are left out
 * @property {boolean} byRegion whether a solid is coloured by its regions
 */

/** @param {Part | undefined} part */
const tintOf = (part) => `${part?.colour ?? "unnamed"}-tint`;

/** @param {Part} part */
const lengthOf = ({ sides }) => sides.reduce((sum, { side }) => sum + side.measure, 0);

export class PlaneLayers {
  /** @param {MeshParts} parts */
  constructor(parts) {
    this.parts = parts;
    this.triangles = parts.mesh.cells.flat();
    this.outline = parts.surface.flatMap(({ facet }) => facet);
    // The edges of a thinned mesh are not the user's.
    this.edges = parts.mesh.cells.length < parts.mesh.cell_count ? [] : edgesOf(this.triangles);
    const byPart = [...Map.groupBy(parts.surface, ({ part }) => part)];
    // The short ones come first, as they have the least choice of place for their names.
    this.named = byPart
      .filter(([part]) => part.kind === "boundary")
      .sort(([a], [b]) => lengthOf(a) - lengthOf(b));
  }

  /** @param {Camera} camera */
  #labels(camera) {
    const { points, regionOfCell } = this.parts;
    const labels = new Labels(camera, camera.project(points), this.triangles);
    for (const [part, faces] of this.named) {
      const runs = [...Map.groupBy(faces, ({ side }) => side).values()];
      // Two walls are each named, and a square obstacle once.
      for (const run of runs.length > 2 ? runs.slice(0, 1) : runs) {
        labels.addAlong(
          part,
          run.map(({ facet }) => facet),
        );
      }
    }
    labels.addOn((cell) => regionOfCell[cell]);
    return labels.layers;
  }

  /** @param {Camera} camera @param {boolean} moving @returns {Layer[]} */
  layers(camera, moving) {
    const { triangles, named } = this;
    const { points, regionOfCell } = this.parts;
    return [
      {
        points,
        triangles,
        colour: (cell) => (regionOfCell[cell] ? tintOf(regionOfCell[cell]) : "plain-cell"),
      },
      { points, segments: this.edges, colour: "edge", width: 0.6, detail: true },
      { points, segments: this.outline, colour: "unnamed", width: 1.75, pickable: true },
      ...named.map(([{ colour }, faces]) => {
        return { points, segments: faces.flatMap(({ facet }) => facet), colour, width: 3 };
      }),
      ...(moving ? [] : this.#labels(camera)),
    ];
  }

  /** @param {Hit} hit @returns {Omit<Face, "facet">} */
  partsAt({ layer, index }) {
    return "segments" in layer
      ? this.parts.surface[index]
      : { part: this.parts.regionOfCell[index] };
  }

  /** @param {Part} part @param {boolean} isChosen or only pointed at @returns {Layer[]} */
  highlight(part, isChosen) {
    const { points, mesh } = this.parts;
    const rim = rimOf(part.cells.map((cell) => mesh.cells[cell]));
    const segments = [...rim, ...part.facets.flat()];
    const colour = part.kind === "side" ? "text" : part.colour;
    return [
      { points, segments, colour: isChosen ? "halo" : "faint-halo", width: 12 },
      { points, segments, colour, width: isChosen ? 4.5 : 3 },
    ];
  }
}

export class SolidLayers {
  /** @type {Face[]} as they were drawn last */
  #shown = [];
  /** @type {Map<Part | undefined, Face[]>} of one region, or of all */
  #skins = new Map();

  /** @param {MeshParts} parts */
  constructor(parts) {
    this.parts = parts;
    /** @type {Face[]} */
    this.surface = parts.surface.map((face) => ({ ...face, isOuter: Boolean(face.side) }));
    this.rims = parts.sides.flatMap(({ facets }) => rimOf(facets));
  }

  /** The faces round a region, or round and between all. @param {Part} [region] */
  #skinOf(region) {
    const { mesh, regionOfCell } = this.parts;
    const known = this.#skins.get(region);
    if (known) return known;
    const cells = region ? region.cells.map((cell) => mesh.cells[cell]) : mesh.cells;
    const partOf = (/** @type {number} */ cell) => region ?? regionOfCell[cell];
    const sizeOf = (/** @type {Part | undefined} */ part) => part?.cells.length ?? Infinity;
    /** @type {number[]} */
    const neighbours = [];
    const { sides, owners } = sidesOf(cells.flat(), 4, (cell, neighbour) => {
      const isBetween = neighbour < 0 || partOf(cell) !== partOf(neighbour);
      if (isBetween) neighbours.push(neighbour);
      return isBetween;
    });
    const faces = owners.map((cell, i) => {
      const facet = this.#outward(sides.slice(3 * i, 3 * i + 3), cells[cell]);
      const [own, other] = [partOf(cell), partOf(neighbours[i])];
      if (neighbours[i] < 0) return { facet, part: own, isOuter: !region };
      return { facet, part: sizeOf(own) < sizeOf(other) ? own : other };
    });
    this.#skins.set(region, faces);
    return faces;
  }

  /** Turned as the sides' facets are. @param {number[]} facet @param {number[]} cell */
  #outward(facet, cell) {
    const { vertices } = this.parts.mesh;
    const [a, ...others] = [...facet, ...cell.filter((v) => !facet.includes(v))].map(
      (v) => vertices[v],
    );
    const [u, v, w] = others.map((point) => point.map((x, k) => x - a[k]));
    return determinantOf([w, u, v]) > 0 ? facet.toReversed() : facet;
  }

  /** @param {Float64Array} pixels @param {Look} look */
  #facesFor(pixels, { chosen, inside, byRegion }) {
    const region = chosen.find(({ kind }) => kind === "region");
    const faces = region || byRegion ? this.#skinOf(region) : this.surface;
    if (!inside) return faces;
    return faces.filter(({ facet, isOuter }) => {
      const [a, b, c] = [3 * facet[0], 3 * facet[1], 3 * facet[2]];
      const turn =
        (pixels[b] - pixels[a]) * (pixels[c + 1] - pixels[a + 1]) -
        (pixels[b + 1] - pixels[a + 1]) * (pixels[c] - pixels[a]);
      return !isOuter || turn > 0;
    });
  }

  /** Whether what is chosen is in sight. @param {Camera} camera @param {Look} look */
  shows(camera, look) {
    const pixels = camera.project(this.parts.points);
    const faces = this.#facesFor(pixels, look);
    const isChosen = chooser(look.chosen);
    const triangles = faces.flatMap(({ facet }) => facet);
    const partOf = (/** @type {number} */ t) => (isChosen(faces[t]) ? look.chosen[0] : undefined);
    return new Labels(camera, pixels, triangles).placesInSight(partOf).size > 0;
  }

  /** @param {Camera} camera @param {boolean} moving @param {Look} look @returns {Layer[]} */
  layers(camera, moving, look) {
    const { points, mesh } = this.parts;
    const pixels = camera.project(points);
    const faces = (this.#shown = this.#facesFor(pixels, look));
    const triangles = faces.flatMap(({ facet }) => facet);
    const isChosen = chooser(look.chosen);
    /** @param {number} t */
    const colour = (t) => {
      if (!isChosen(faces[t]) || faces[t].part?.kind === "region") return tintOf(faces[t].part);
      return look.chosen[0].kind === "side" ? "chosen" : `${look.chosen[0].colour}-strong`;
    };
    const isThinned = mesh.sides.some((side) => side.facets.length < side.facet_count);
    const hasEdges = !moving && !isThinned && faces.length <= MOST_TRIANGLES_OUTLINED;
    const labels = moving ? null : new Labels(camera, pixels, triangles);
    labels?.addOn((t) => faces[t].part);
    return [
      { points, triangles, colour, shadow: 0.25 },
      { points, segments: hasEdges ? edgesOf(triangles) : [], colour: "edge", width: 0.6 },
      { points, segments: this.rims, colour: "unnamed", width: 1.2 },
      ...(labels?.layers ?? []),
    ];
  }

  /** @param {Hit} hit @returns {Omit<Face, "facet">} */
  partsAt({ index }) {
    return this.#shown[index];
  }

  /**
   * Its rim shows through whatever is in front. A smooth closed surface has only its edges, and
   * needs none once it is chosen and has its colour.
   *
   * @param {Part} part
   * @param {boolean} isChosen or only pointed at
   *
   * @returns {Layer[]}
   */
  highlight(part, isChosen) {
    const { points } = this.parts;
    const isRegion = part.kind === "region";
    const triangles = (
      isRegion ? this.#skinOf(part).map(({ facet }) => facet) : part.facets
    ).flat();
    const { sides } = part;
    const rim =
      sides.length > 0
        ? sides.flatMap(({ facets }) => rimOf(facets))
        : creasesOf(points, triangles);
    const colour = part.kind === "side" ? "text" : part.colour;
    if (rim.length > 0)
      return [{ points, segments: rim, colour, width: isChosen ? 2.5 : 2, onTop: true }];
    return isChosen
      ? []
      : [{ points, segments: edgesOf(triangles), colour, width: 0.8, onTop: true }];
  }
}

/** @param {Part[]} chosen @returns {(face: Face) => boolean} */
function chooser(chosen) {
  /** @type {Set<Part | undefined>} */
  const parts = new Set([...chosen, ...chosen.flatMap(({ sides }) => sides)]);
  return ({ part, side }) => parts.has(part) || parts.has(side);
}
