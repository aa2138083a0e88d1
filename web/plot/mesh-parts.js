// The parts of a coarse mesh that can be pointed at: named boundaries, sides and regions.
import { AXES, brief } from "../lib/format.js";
import { boundsOf, flatPoints } from "../scene/shapes.js";

/** As many as mesh.css has. */
const COLOURS = 8;
/** The longest formula that a spec may have. */
const MOST_TEST_CHARACTERS = 10_000;

/**
 * @typedef {object} Part
 * @property {"boundary" | "side" | "region"} kind
 * @property {string} key
 * @property {string} title a name, or for a side what it looks like
 * @property {string} colour of lines and text; with "-tint" added, that of surfaces
 * @property {number[][]} facets
 * @property {number[]} cells of a region
 * @property {SidePart[]} sides those that lie wholly in it
 *
 * @typedef {Part & {side: Side, holder?: Part}} SidePart with the smallest boundary that holds it
 */

/**
 * Regions take the colours from the other end than boundaries, so that few of both share none.
 *
 * @param {number} index
 */
export const regionColour = (index) => `part-${COLOURS - 1 - (index % COLOURS)}`;

/** What a spec calls a boundary or a region. @param {Group} group */
export function groupName({ name, tag }) {
  return name ?? String(tag);
}

/** @param {number[]} facet */
const keyOf = (facet) => String(facet.toSorted((a, b) => a - b));

/** Without the noise of rounding beside `size`. @param {number[]} point @param {number} size */
export function pointText(point, size) {
  return `(${point.map((x) => numberText(x, size)).join(", ")})`;
}

/** @param {number} value @param {number} size */
function numberText(value, size) {
  const digits = 4 + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(size));
  return digits > 0 ? brief(value, Math.min(digits, 15)).replaceAll(",", "") : "0";
}

/** @param {CoarseMesh} mesh @param {number[][]} facets */
export function extentOf({ vertices, dimension }, facets) {
  const { low, high } = boundsOf(flatPoints([...new Set(facets.flat())].map((v) => vertices[v])));
  const middle = low.map((x, k) => (x + high[k]) / 2).slice(0, dimension);
  return { low, high, middle, size: Math.hypot(...low.map((x, k) => high[k] - x)) };
}

/** The axis that a direction is parallel to, or -1. @param {number[]} direction */
export function axisOf(direction) {
  const length = Math.hypot(...direction);
  return direction.findIndex((x) => Math.abs(x) > (1 - 1e-9) * length);
}

/** @param {CoarseMesh} mesh @param {Side} side @param {boolean} withPlace */
function sideTitle(mesh, { shape, normal = [], curve, facets }, withPlace) {
  if (shape === "rest") return "All other sides";
  const { middle, size } = extentOf(mesh, facets);
  const near = ` near ${pointText(middle, 10 * size)}`;
  const place = withPlace ? near : "";
  const axis = axisOf(normal);
  if (axis >= 0) return `${AXES[axis]} = ${numberText(middle[axis], size)}${place}`;
  if (shape === "flat") return `${mesh.dimension === 3 ? "Plane" : "Line"}${near}`;
  if (!curve?.radius) return `${mesh.dimension === 3 ? "Surface" : "Curve"}${near}`;
  const radius = `of radius ${brief(curve.radius, 4)}`;
  if (curve.axis) return `Cylinder ${radius}${place}`;
  const body = mesh.dimension === 3 ? "Sphere" : "Circle";
  return `${body} ${radius} at ${pointText(curve.center, curve.radius)}${place}`;
}

/** @param {CoarseMesh} mesh @returns {SidePart[]} */
function sidePartsOf(mesh) {
  const titles = mesh.sides.map((side) => sideTitle(mesh, side, false));
  return mesh.sides.map((side, i) => {
    const isAmbiguous = titles.indexOf(titles[i]) !== titles.lastIndexOf(titles[i]);
    const title = isAmbiguous ? sideTitle(mesh, side, true) : titles[i];
    const { facets } = side;
    /** @type {SidePart} */
    const part = {
      kind: "side",
      key: `side ${facets[0]}`,
      title,
      colour: "unnamed",
      facets,
      cells: [],
      sides: [],
      side,
    };
    part.sides.push(part);
    return part;
  });
}

/**
 * @param {"boundary" | "region"} kind
 * @param {Group} group
 * @param {string} colour
 *
 * @returns {Part}
 */
function namedPart(kind, group, colour) {
  const title = groupName(group);
  return { kind, key: `${kind} ${title}`, title, colour, facets: [], cells: [], sides: [] };
}

export class MeshParts {
  /**
   * Each facet of the boundary, and each named one inside the domain, with the part that it shows.
   *
   * @type {{facet: number[], part: Part, side?: SidePart}[]}
   */
  surface = [];

  /** @param {CoarseMesh} mesh */
  constructor(mesh) {
    this.mesh = mesh;
    this.points = flatPoints(mesh.vertices);
    this.bounds = boundsOf(this.points);
    this.sides = sidePartsOf(mesh);
    this.boundaries = mesh.boundaries.map((boundary, i) => ({
      ...namedPart("boundary", boundary, `part-${i % COLOURS}`),
      facets: boundary.facets,
    }));
    this.regions = mesh.regions.map((region, i) => ({
      ...namedPart("region", region, regionColour(i)),
      cells: region.cells,
    }));
    // A region of all cells, such as "fluid", would only colour the background.
    const telling = this.regions.filter(({ cells }) => cells.length < mesh.cells.length);
    /** @type {(Part | undefined)[]} the smallest that holds each cell */
    this.regionOfCell = Array(mesh.cells.length).fill(undefined);
    for (const region of telling.toSorted((a, b) => b.cells.length - a.cells.length)) {
      for (const cell of region.cells) this.regionOfCell[cell] = region;
    }
    this.#findHolders();
  }

  #findHolders() {
    /** @type {Map<string, {facet: number[], holders: Part[]}>} the smallest first */
    const named = new Map();
    for (const part of this.boundaries.toSorted((a, b) => a.facets.length - b.facets.length)) {
      for (const facet of part.facets) {
        const key = keyOf(facet);
        named.set(key, { facet, holders: [...(named.get(key)?.holders ?? []), part] });
      }
    }
    const outer = new Set();
    for (const side of this.sides) {
      /** @type {Part[] | undefined} */
      let common;
      for (const facet of side.facets) {
        const key = keyOf(facet);
        const holders = named.get(key)?.holders ?? [];
        common = common?.filter((part) => holders.includes(part)) ?? holders;
        this.surface.push({ facet, part: holders[0] ?? side, side });
        outer.add(key);
      }
      side.holder = common?.[0];
      for (const part of common ?? []) part.sides.push(side);
    }
    for (const [key, { facet, holders }] of named) {
      if (!outer.has(key)) this.surface.push({ facet, part: holders[0] });
    }
  }

  /** Whether something lies within the outer surface: a cavity, or a plate. */
  get hasInnerParts() {
    const roots = this.mesh.vertices.map((_, v) => v);
    const find = (/** @type {number} */ vertex) => {
      while (roots[vertex] !== vertex) vertex = roots[vertex] = roots[roots[vertex]];
      return vertex;
    };
    for (const { facet } of this.surface) for (const v of facet) roots[find(v)] = find(facet[0]);
    const first = find(this.surface[0].facet[0]);
    return this.surface.some(({ facet, side }) => !side || find(facet[0]) !== first);
  }

  /**
   * What `domain.boundaries` needs to name some sides together: their tests if these select
   * nothing else, and otherwise their facets. Undefined if those are not all known.
   *
   * @param {SidePart[]} parts
   *
   * @returns {string | number[][] | undefined}
   */
  definitionOf(parts) {
    const sides = parts.map(({ side }) => side);
    const vertices = new Set(sides.flatMap(({ facets }) => facets.flat()));
    const keys = new Set(parts.map(({ key }) => key));
    const catchesMore = this.sides.some(
      ({ key, facets }) =>
        !keys.has(key) && facets.some((all) => all.every((v) => vertices.has(v))),
    );
    const tests = sides.flatMap(({ test }) => test ?? []);
    if (tests.length === sides.length && !catchesMore) {
      const isCompound = (/** @type {string} */ test) => tests.length > 1 && test.includes(" and ");
      const test = tests.map((one) => (isCompound(one) ? `(${one})` : one)).join(" or ");
      if (test.length <= MOST_TEST_CHARACTERS) return test;
    }
    if (sides.some((side) => side.facets.length < side.facet_count)) return undefined;
    const numbers = this.mesh.vertex_numbers;
    return sides.flatMap(({ facets }) => facets.map((all) => all.map((v) => numbers?.[v] ?? v)));
  }
}
