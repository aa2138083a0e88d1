// Where the names of a mesh's boundaries are written. All lengths are in pixels.

const DISTANCE = 12;
const HEIGHT = 13;
const CHARACTER_WIDTH = 7;

/** @typedef {{x: number, y: number, angle: number}} Place */

/** @param {number[][]} points */
function centroid(points) {
  return [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

/** @param {number[]} a @param {number[]} b */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * The places for a label, best first: along the middle of its boundary, outside and then inside.
 *
 * @param {CoarseMesh} mesh
 *
 * @param {number[][]} pixels
 *
 * @param {number[][]} facets
 *
 * @returns {Place[]}
 */
function candidates(mesh, pixels, facets) {
  const middleOf = (/** @type {number[]} */ cell) => centroid(cell.map((v) => pixels[v]));
  const centre = centroid(facets.map(middleOf));
  if (mesh.dimension === 3) {
    return [0, HEIGHT, -HEIGHT].map((shift) => ({ x: centre[0], y: centre[1] + shift, angle: 0 }));
  }
  const away = (/** @type {number[]} */ facet) => distance(middleOf(facet), centre);
  const nearest = facets.reduce((a, b) => (away(b) < away(a) ? b : a));
  const [a, b] = nearest.map((vertex) => pixels[vertex]);
  const angle = a[0] === b[0] ? -Math.PI / 2 : Math.atan((b[1] - a[1]) / (b[0] - a[0]));
  const normal = [-Math.sin(angle), Math.cos(angle)];
  /** @param {number[]} point */
  const across = ([x, y]) => (x - a[0]) * normal[0] + (y - a[1]) * normal[1];
  const reach = facets.reduce((most, facet) => Math.max(most, away(facet)), 0);
  const isStraight = facets.every((facet) => Math.abs(across(middleOf(facet))) < 1);
  if (!isStraight && reach < 2 * HEIGHT) {
    // A small obstacle has no room for its name.
    return [1, -1].map((side) => ({
      x: centre[0],
      y: centre[1] + side * (reach + DISTANCE - 3),
      angle: 0,
    }));
  }
  const [x, y] = isStraight ? centre : middleOf(nearest);
  const cell = mesh.cells.find((one) => nearest.every((vertex) => one.includes(vertex))) ?? nearest;
  const inward = Math.sign(across(middleOf(cell))) * DISTANCE;
  return [-inward, inward].map((shift) => ({
    x: x + shift * normal[0],
    y: y + shift * normal[1],
    angle,
  }));
}

/**
 * The centres of a label's characters.
 *
 * @param {string} text
 *
 * @param {Place} place
 */
function footprint(text, { x, y, angle }) {
  return [...text].map((_, i) => {
    const along = (i - (text.length - 1) / 2) * CHARACTER_WIDTH;
    return [x + along * Math.cos(angle), y + along * Math.sin(angle)];
  });
}

/**
 * @param {CoarseMesh} mesh
 *
 * @param {number[][]} pixels
 *
 * @param {{text: string, facets: number[][]}[]} labels
 */
export function placeLabels(mesh, pixels, labels) {
  /** @type {number[][]} */
  const taken = [];
  const isFree = (/** @type {number[]} */ point) =>
    taken.every((other) => distance(point, other) >= HEIGHT - 1);
  return labels.map(({ text, facets }) => {
    const places = candidates(mesh, pixels, facets);
    const place = places.find((one) => footprint(text, one).every(isFree)) ?? places[0];
    taken.push(...footprint(text, place));
    return place;
  });
}
