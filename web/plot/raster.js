// Fields on triangles, sampled at the pixels of a picture.

/** So that no pixel falls between two triangles. */
const SLACK = 1e-7;

/**
 * Interpolates each field linearly. Outside the triangles its pixels are NaN.
 *
 * @param {number[][]} pixels the vertices' places
 *
 * @param {number[][]} triangles
 *
 * @param {number[][]} fields a value for each vertex
 *
 * @param {number} width
 *
 * @param {number} height
 */
export function rasterize(pixels, triangles, fields, width, height) {
  const rasters = fields.map(() => new Float32Array(width * height).fill(NaN));
  for (const [i, j, k] of triangles) {
    const [[ax, ay], [bx, by], [cx, cy]] = [pixels[i], pixels[j], pixels[k]];
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    const right = Math.min(Math.max(ax, bx, cx), width);
    const bottom = Math.min(Math.max(ay, by, cy), height);
    for (let y = Math.floor(Math.min(ay, by, cy)); y < bottom; y++) {
      for (let x = Math.floor(Math.min(ax, bx, cx)); x < right; x++) {
        const s = ((x + 0.5 - ax) * (cy - ay) - (cx - ax) * (y + 0.5 - ay)) / area;
        const t = ((bx - ax) * (y + 0.5 - ay) - (x + 0.5 - ax) * (by - ay)) / area;
        if (!(s >= -SLACK && t >= -SLACK && s + t <= 1 + SLACK)) continue;
        for (let f = 0; f < fields.length; f++) {
          const field = fields[f];
          rasters[f][y * width + x] = (1 - s - t) * field[i] + s * field[j] + t * field[k];
        }
      }
    }
  }
  return rasters;
}
