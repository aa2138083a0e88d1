// Triangles, drawn pixel by pixel so that the nearest wins. This needs no WebGL, and it leaves a
// record of what each pixel shows, for hiding lines and for picking.

/** How far behind a surface a line on it may be, and at what steps that is asked, in pixels. */
const [DEPTH_SLACK, LINE_STEP] = [0.5, 2];
/** So that no pixel falls between two triangles. */
const OVERLAP = 1e-6;

/**
 * Colours a run of a row. Along it, the value that the vertices carry rises by `slope` a pixel.
 *
 * @callback Shader
 * @param {number} triangle
 * @param {number} first the index of a pixel
 * @param {number} end
 * @param {number} value at the first
 * @param {number} slope
 * @returns {void}
 */

/**
 * Barycentric coordinates. A triangle may hold a pixel's middle and just miss the place, so they
 * are kept from being negative.
 *
 * @param {Float64Array} pixels
 *
 * @param {number} a
 *
 * @param {number} b
 *
 * @param {number} c the triangle's vertices
 *
 * @param {number} x
 *
 * @param {number} y
 */
export function weightsAt(pixels, a, b, c, x, y) {
  const [ax, bx, cx] = [pixels[3 * a] - x, pixels[3 * b] - x, pixels[3 * c] - x];
  const [ay, by, cy] = [pixels[3 * a + 1] - y, pixels[3 * b + 1] - y, pixels[3 * c + 1] - y];
  const [r, s, t] = [bx * cy - cx * by, cx * ay - ax * cy, ax * by - bx * ay];
  const sign = Math.sign(r + s + t);
  const [u, v, w] = [Math.max(sign * r, 0), Math.max(sign * s, 0), Math.max(sign * t, 0)];
  return [u / (u + v + w), v / (u + v + w), w / (u + v + w)];
}

export class DepthBuffer {
  /** @param {import("./camera.js").Area} area @param {number} density its pixels in the page's */
  constructor(area, density) {
    this.area = area;
    this.density = density;
    this.columns = Math.max(Math.round(area.width * density), 1);
    this.rows = Math.max(Math.round(area.height * density), 1);
    this.depths = new Float32Array(this.columns * this.rows).fill(Infinity);
    /** The triangle at each pixel, counted from 1 through all that were drawn. */
    this.owners = new Int32Array(this.columns * this.rows);
    this.drawn = 0;
  }

  /**
   * At equal depth the later triangle wins.
   *
   * @param {Float64Array} pixels of the vertices, from the camera
   *
   * @param {ArrayLike<number>} triangles
   *
   * @param {ArrayLike<number> | undefined} values at the vertices
   *
   * @param {Shader} shade
   */
  draw(pixels, triangles, values, shade) {
    const { columns, rows, density, depths, owners } = this;
    const { left, top } = this.area;
    for (let t = 0; 3 * t < triangles.length; t++) {
      let a = triangles[3 * t];
      let b = triangles[3 * t + 1];
      let c = triangles[3 * t + 2];
      if (pixels[3 * a + 1] > pixels[3 * b + 1]) [a, b] = [b, a];
      if (pixels[3 * b + 1] > pixels[3 * c + 1]) [b, c] = [c, b];
      if (pixels[3 * a + 1] > pixels[3 * b + 1]) [a, b] = [b, a];
      // The vertex a is uppermost. The others are relative to it, and pixels' middles are whole.
      const ax = (pixels[3 * a] - left) * density - 0.5;
      const ay = (pixels[3 * a + 1] - top) * density - 0.5;
      const bx = (pixels[3 * b] - pixels[3 * a]) * density;
      const by = (pixels[3 * b + 1] - pixels[3 * a + 1]) * density;
      const cx = (pixels[3 * c] - pixels[3 * a]) * density;
      const cy = (pixels[3 * c + 1] - pixels[3 * a + 1]) * density;
      const area = bx * cy - cx * by;
      if (!(Math.abs(area) > 1e-12)) continue;
      const az = pixels[3 * a + 2];
      const [bz, cz] = [pixels[3 * b + 2] - az, pixels[3 * c + 2] - az];
      const [zx, zy] = [(bz * cy - cz * by) / area, (cz * bx - bz * cx) / area];
      const av = values ? values[a] : 0;
      const [bv, cv] = [values ? values[b] - av : 0, values ? values[c] - av : 0];
      const [vx, vy] = [(bv * cy - cv * by) / area, (cv * bx - bv * cx) / area];
      const lastRow = Math.min(Math.floor(ay + cy), rows - 1);
      for (let row = Math.max(Math.ceil(ay), 0); row <= lastRow; row++) {
        const y = row - ay;
        const long = (cx * y) / cy;
        const short = y < by ? (bx * y) / by : bx + ((cx - bx) * (y - by)) / (cy - by || 1);
        const last = Math.min(Math.floor(ax + Math.max(long, short) + OVERLAP), columns - 1);
        const [start, depth] = [row * columns, az + zy * y - zx * ax];
        for (let x = Math.max(Math.ceil(ax + Math.min(long, short) - OVERLAP), 0); x <= last; x++) {
          const from = x;
          for (; x <= last && Math.fround(depth + zx * x) <= depths[start + x]; x++) {
            depths[start + x] = depth + zx * x;
            owners[start + x] = this.drawn + t + 1;
          }
          if (x > from) shade(t, start + from, start + x, av + vx * (from - ax) + vy * y, vx);
        }
      }
    }
    this.drawn += triangles.length / 3;
  }

  /** The index of a pixel, or -1 outside. @param {number} x @param {number} y */
  indexAt(x, y) {
    const column = Math.floor((x - this.area.left) * this.density);
    const row = Math.floor((y - this.area.top) * this.density);
    const inside = column >= 0 && column < this.columns && row >= 0 && row < this.rows;
    return inside ? row * this.columns + column : -1;
  }

  /** The triangle there, among all that were drawn. @param {number} x @param {number} y */
  ownerAt(x, y) {
    const i = this.indexAt(x, y);
    return i >= 0 && this.owners[i] > 0 ? this.owners[i] - 1 : null;
  }

  /**
   * A point on a slanted surface is behind some pixels next to it, but never behind all.
   *
   * @param {number} x
   *
   * @param {number} y
   *
   * @param {number} depth
   */
  shows(x, y, depth) {
    const { depths, columns } = this;
    const i = this.indexAt(x, y);
    const near = depth - DEPTH_SLACK - 1e-6 * Math.abs(depth);
    if (i < 0 || depths[i] >= near) return true;
    return (
      depths[i - 1] >= near ||
      depths[i + 1] >= near ||
      depths[i - columns] >= near ||
      depths[i + columns] >= near
    );
  }

  /**
   * Reports the parts of a segment that are in the area, and in sight if `hiding`.
   *
   * @param {Float64Array} pixels
   *
   * @param {number} a a vertex
   *
   * @param {number} b
   *
   * @param {boolean} hiding
   *
   * @param {(x: number, y: number, toX: number, toY: number) => void} report
   */
  trace(pixels, a, b, hiding, report) {
    const { left, top, width, height } = this.area;
    const [x, y, z] = [pixels[3 * a], pixels[3 * a + 1], pixels[3 * a + 2]];
    const [dx, dy, dz] = [pixels[3 * b] - x, pixels[3 * b + 1] - y, pixels[3 * b + 2] - z];
    const [x0, x1] = [(left - 1 - x) / dx, (left + width + 1 - x) / dx];
    const [y0, y1] = [(top - 1 - y) / dy, (top + height + 1 - y) / dy];
    const enters = Math.max(0, Math.min(x0, x1), Math.min(y0, y1));
    const leaves = Math.min(1, Math.max(x0, x1), Math.max(y0, y1));
    if (!(enters < leaves)) return;
    const steps = hiding ? Math.ceil(((leaves - enters) * Math.hypot(dx, dy)) / LINE_STEP) : 1;
    const step = (leaves - enters) / steps;
    for (let i = 0; i < steps; i++) {
      const from = enters + i * step;
      let to = from;
      for (; i < steps; i++, to += step) {
        const s = to + step / 2;
        if (hiding && !this.shows(x + s * dx, y + s * dy, z + s * dz)) break;
      }
      if (to > from) report(x + from * dx, y + from * dy, x + to * dx, y + to * dy);
    }
  }
}
