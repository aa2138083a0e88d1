// The velocity of a developed flow into a channel or a round pipe, with the mean speed 1.
import { AXES } from "../lib/format.js";
import { extentOf } from "../plot/mesh-parts.js";
import { rimOf } from "../scene/shapes.js";

/** @param {number} value */
const short = (value) => Number(value.toPrecision(10));

/** Such as "(y + 2)". @param {number} axis @param {number} origin */
function from(axis, origin) {
  if (origin === 0) return AXES[axis];
  return `(${AXES[axis]} ${origin < 0 ? "+" : "-"} ${short(Math.abs(origin))})`;
}

/** @param {CoarseMesh} mesh @param {Side} side */
function acrossChannel(mesh, { facets }) {
  const { low, high } = extentOf(mesh, facets);
  const axis = high[0] - low[0] > high[1] - low[1] ? 0 : 1;
  const width = short(high[axis] - low[axis]);
  const parabola = `${from(axis, low[axis])}*(${short(high[axis])} - ${AXES[axis]})`;
  return { factor: 6, shape: width === 1 ? parabola : `${parabola}/${width}^2` };
}

/** Null unless it is the lid of a cylinder. @param {CoarseMesh} mesh @param {Side} side */
function acrossPipe(mesh, { facets, normal = [] }) {
  const rim = rimOf(facets);
  const along = (/** @type {number[]} */ way) => way.reduce((sum, x, k) => sum + x * normal[k], 0);
  const pipe = mesh.sides.find(({ curve, facets: own }) => {
    if (!curve?.axis || Math.abs(along(curve.axis)) < 0.9999 * Math.hypot(...curve.axis))
      return false;
    const vertices = new Set(own.flat());
    return rim.every((v) => vertices.has(v));
  });
  if (!pipe) return null;
  /** @type {{center: number[], radius: number}} */
  const { center, radius } = pipe.curve;
  const depth = along(mesh.vertices[rim[0]]) - along(center);
  const squares = center.flatMap((x, k) =>
    Math.abs(normal[k]) === 1 ? [] : `${from(k, x + depth * normal[k])}^2`,
  );
  return { factor: 2, shape: `(1 - (${squares.join(" + ")})/${radius}^2)` };
}

/**
 * A formula for each axis; null unless the side is a line or a disc.
 *
 * @param {CoarseMesh} mesh
 * @param {Side} side
 */
export function developedInflow(mesh, side) {
  const profile = side.normal && (mesh.dimension === 2 ? acrossChannel : acrossPipe)(mesh, side);
  if (!profile || !side.normal) return null;
  return side.normal.map((x) => (x === 0 ? 0 : `${short(-x * profile.factor)}*${profile.shape}`));
}
