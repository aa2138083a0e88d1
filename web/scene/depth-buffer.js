// Triangles, drawn pixel by pixel so that the nearest wins. This needs no WebGL, and it leaves a
// record of what each pixel shows, for hiding lines and for picking.

/** How far behind a surface a line on it may be, and at what steps that is asked, in pixels. */
const [DEPTH_SLACK, LINE_STEP] = [0.5, 2];
/** So that no pixel falls between two triangles. */
const OVERLAP = 1e-6;

/** @param {Float64Array} pixels @param {ArrayLike<number>} all @param {number} t */
function uppermost(pixels, all, t) {
  const a = pixels[3 * all[3 * t] + 1];
  const b = pixels[3 * all[3 * t + 1] + 1];
  const c = pixels[3 * all[3 * t + 2] + 1];
  return a <= b && a <= c ? 0 : b <= c ? 1 : 2;
}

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
  const r =
    (pixels[3 * b] - x) * (pixels[3 * c + 1] - y) - (pixels[3 * c] - x) * (pixels[3 * b + 1] - y);
  const s =
    (pixels[3 * c] - x) * (pixels[3 * a + 1] - y) - (pixels[3 * a] - x) * (pixels[3 * c + 1] - y);
  const t =
    (pixels[3 * a] - x) * (pixels[3 * b + 1] - y) - (pixels[3 * b] - x) * (pixels[3 * a + 1] - y);
  const keep = r + s + t > 0 ? Math.max : Math.min;
  const sum = keep(r, 0) + keep(s, 0) + keep(t, 0);
  return [keep(r, 0) / sum, keep(s, 0) / sum, keep(t, 0) / sum];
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
    /** The value of that triangle there, if it has any. */
    this.seen = new Float32Array(this.columns * this.rows);
    this.drawn = 0;
  }

  /**
   * At equal depth the later triangle wins.
   *
   * @param {Float64Array} pixels of the vertices, from the camera
   *
   * @param {ArrayLike<number>} triangles
   *
   * @param {ArrayLike<number>} [values] at the vertices
   */
  draw(pixels, triangles, values) {
    const { columns, rows, density, depths, owners, seen } = this;
    const { left, top } = this.area;
    for (let t = 0; 3 * t < triangles.length; t++) {
      const first = 3 * t + uppermost(pixels, triangles, t);
      const a = triangles[first];
      const next = triangles[3 * t + ((first + 1) % 3)];
      const other = triangles[3 * t + ((first + 2) % 3)];
      const b = pixels[3 * next + 1] <= pixels[3 * other + 1] ? next : other;
      const c = next + other - b;
      // The lower vertices b and c are relative to a, and the pixels' middles are whole numbers.
      const ax = (pixels[3 * a] - left) * density - 0.5;
      const ay = (pixels[3 * a + 1] - top) * density - 0.5;
      const bx = (pixels[3 * b] - pixels[3 * a]) * density;
      const by = (pixels[3 * b + 1] - pixels[3 * a + 1]) * density;
      const cx = (pixels[3 * c] - pixels[3 * a]) * density;
      const cy = (pixels[3 * c + 1] - pixels[3 * a + 1]) * density;
      const area = bx * cy - cx * by;
      const lastRow = Math.min(Math.floor(ay + cy), rows - 1);
      if (!(Math.abs(area) > 1e-12 && lastRow >= ay)) continue;
      const az = pixels[3 * a + 2];
      const zx = ((pixels[3 * b + 2] - az) * cy - (pixels[3 * c + 2] - az) * by) / area;
      const zy = ((pixels[3 * c + 2] - az) * bx - (pixels[3 * b + 2] - az) * cx) / area;
      const av = values ? values[a] : 0;
      const vx = values ? ((values[b] - av) * cy - (values[c] - av) * by) / area : 0;
      const vy = values ? ((values[c] - av) * bx - (values[b] - av) * cx) / area : 0;
      const owner = this.drawn + t + 1;
      for (let row = Math.max(Math.ceil(ay), 0) | 0; row <= lastRow; row++) {
        const y = row - ay;
        const long = (cx * y) / cy;
        const short = y < by ? (bx * y) / by : bx + ((cx - bx) * (y - by)) / (cy - by || 1);
        const from = Math.max(Math.ceil(ax + Math.min(long, short) - OVERLAP), 0);
        const to = Math.min(Math.floor(ax + Math.max(long, short) + OVERLAP), columns - 1);
        if (from > to) continue;
        const end = (row * columns + to) | 0;
        let depth = az + zy * y + zx * (from - ax);
        let value = av + vy * y + vx * (from - ax);
        for (let i = (row * columns + from) | 0; i <= end; i++, depth += zx, value += vx) {
          if (Math.fround(depth) > depths[i]) continue;
          depths[i] = depth;
          owners[i] = owner;
          if (values) seen[i] = value;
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
