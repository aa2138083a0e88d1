// The picture of a coarse mesh with its named boundaries. In 3D it shows the surface, see-through.
import { h, svg } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { placeLabels } from "./mesh-labels.js";
import { COLOURS } from "./plot.js";
import { fit, outline } from "./projection.js";

const SIZE = { width: 340, height: 210, margin: 24 };
const MOST_LABELS = 14;

/**
 * What a spec calls it.
 *
 * @param {Boundary} boundary
 */
export function boundaryName({ name, tag }) {
  return name ?? String(tag);
}

/** @param {number[]} point */
function project([x, y, z]) {
  return z === undefined ? [x, y] : [0.87 * x - 0.5 * z, 0.92 * y - 0.2 * x - 0.34 * z];
}

/**
 * The faces that only one tetrahedron has.
 *
 * @param {number[][]} cells
 */
function surfaceOf(cells) {
  const faces = new Map();
  for (const face of cells.flatMap((cell) => cell.map((_, i) => cell.toSpliced(i, 1)))) {
    const key = face.toSorted().join();
    if (!faces.delete(key)) faces.set(key, face);
  }
  return [...faces.values()];
}

/**
 * Overlapping faces of opposite turn would cancel.
 *
 * @param {number[][]} pixels
 *
 * @param {number[]} face
 */
function clockwise(pixels, face) {
  const [a, b, c = a] = face.map((vertex) => pixels[vertex]);
  const turn = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  return turn < 0 ? face.toReversed() : face;
}

/** @param {CoarseMesh} mesh */
export function meshPicture(mesh) {
  const { pixels, width, height } = fit(mesh.vertices.map(project), SIZE.width, SIZE.height);
  const solid = mesh.dimension === 3;
  const boundaries = mesh.boundaries.filter(({ facets }) => facets.length > 0);
  const labelled = boundaries
    .slice(0, MOST_LABELS)
    .map((boundary) => ({ text: boundaryName(boundary), facets: boundary.facets }));
  const style = (/** @type {number} */ i) => `series-${i % COLOURS}`;
  const size = solid
    ? plural(mesh.cells.length, "tetrahedron", "tetrahedra")
    : plural(mesh.cells.length, "triangle");
  const left = (width - SIZE.width) / 2 - SIZE.margin;
  const viewBox = [left, -SIZE.margin, SIZE.width + 2 * SIZE.margin, height + 2 * SIZE.margin];
  const description = `The coarse mesh. Boundaries: ${boundaries.map(boundaryName).join(", ")}`;
  return h(
    "figure",
    { class: solid ? "mesh solid" : "mesh" },
    svg(
      "svg",
      { viewBox: viewBox.join(" "), role: "img", "aria-label": description },
      svg("path", {
        class: "cells",
        d: outline(pixels, solid ? surfaceOf(mesh.cells) : mesh.cells),
      }),
      boundaries.map(({ facets }, i) =>
        svg("path", {
          class: `boundary ${style(i)}`,
          d: outline(
            pixels,
            facets.map((facet) => clockwise(pixels, facet)),
          ),
        }),
      ),
      placeLabels(mesh, pixels, labelled).map(({ x, y, angle }, i) =>
        svg(
          "text",
          { class: style(i), transform: `translate(${x} ${y}) rotate(${(angle * 180) / Math.PI})` },
          labelled[i].text,
        ),
      ),
    ),
    h("figcaption", {}, `Coarse mesh of ${size}`),
  );
}
