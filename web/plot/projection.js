// Fits points of the plane into a picture, with y upwards.

/** @param {number[][]} points */
export function boundsOf(points) {
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => [
    points.reduce((least, point) => Math.min(least, point[axis]), Infinity),
    points.reduce((most, point) => Math.max(most, point[axis]), -Infinity),
  ]);
  return { left, top, width: right - left, height: top - bottom };
}

/**
 * The points in pixels from the top left, and the size they take within the given one.
 *
 * @param {number[][]} points
 *
 * @param {number} width
 *
 * @param {number} height
 */
export function fit(points, width, height) {
  const bounds = boundsOf(points);
  const scale = Math.min(width / bounds.width, height / bounds.height);
  return {
    pixels: points.map(([x, y]) => [(x - bounds.left) * scale, (bounds.top - y) * scale]),
    width: bounds.width * scale,
    height: bounds.height * scale,
  };
}

/**
 * SVG path data, which a canvas takes too.
 *
 * @param {number[][]} pixels
 *
 * @param {number[][]} cells
 */
export function outline(pixels, cells) {
  const at = (/** @type {number} */ vertex) => pixels[vertex].map((x) => x.toFixed(1)).join(" ");
  return cells.map((cell) => `M${cell.map(at).join("L")}Z`).join("");
}
