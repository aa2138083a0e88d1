// Turns what is painted on a canvas into SVG, so that one drawing serves the screen and the paper.
// It knows the calls that our charts make: straight paths, whole circles, rectangles and text.
import { svg } from "../lib/dom.js";

const ANCHORS = { left: "start", start: "start", center: "middle", right: "end", end: "end" };
const TRANSPARENT = "rgba(0, 0, 0, 0)";

/** @param {number} value */
const short = (value) => Number(value.toFixed(2));

/**
 * XML has no way to write control characters or half a surrogate pair.
 *
 * @param {string} text
 */
const printable = (text) => text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, " ");

/** Each method is told of the canvas's call of the same name, and reads the styles off `ctx`. */
class Recorder {
  /** @type {Element[]} */
  shapes = [];
  #path = "";

  /** @param {CanvasRenderingContext2D} ctx */
  constructor(ctx) {
    this.ctx = ctx;
  }

  /** @param {string} tag @param {import("../lib/dom.js").Attributes} attributes */
  #add(tag, attributes, text = "") {
    const { a, b, c, d, e, f, isIdentity } = this.ctx.getTransform();
    const matrix = [a, b, c, d, e, f].map((entry) => Number(entry.toFixed(4)));
    // Plain coordinates are easier to edit by hand.
    const place =
      "x" in attributes && String(matrix.slice(0, 4)) === "1,0,0,1"
        ? { x: short(Number(attributes.x) + e), y: short(Number(attributes.y) + f) }
        : { transform: !isIdentity && `matrix(${matrix.join(" ")})` };
    this.shapes.push(svg(tag, { ...attributes, ...place }, text || null));
  }

  clearRect() {
    this.shapes = [];
  }

  beginPath() {
    this.#path = "";
  }

  closePath() {
    this.#path += this.#path && "Z";
  }

  /** @param {number} x @param {number} y */
  moveTo(x, y) {
    this.#path += `M${short(x)} ${short(y)}`;
  }

  /** @param {number} x @param {number} y */
  lineTo(x, y) {
    this.#path += `${this.#path ? "L" : "M"}${short(x)} ${short(y)}`;
  }

  /** @param {number} x @param {number} y @param {number} radius */
  arc(x, y, radius) {
    const r = short(radius);
    this.moveTo(x - r, y);
    this.#path += `a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  }

  /** @param {number} x @param {number} y @param {number} width @param {number} height */
  rect(x, y, width, height) {
    this.moveTo(x, y);
    this.#path += `h${short(width)}v${short(height)}h${short(-width)}Z`;
  }

  fill() {
    const fill = String(this.ctx.fillStyle);
    if (this.#path && fill !== TRANSPARENT) this.#add("path", { d: this.#path, fill });
  }

  stroke() {
    if (!this.#path) return;
    this.#add("path", {
      d: this.#path,
      fill: "none",
      stroke: String(this.ctx.strokeStyle),
      "stroke-width": short(this.ctx.lineWidth),
      "stroke-linejoin": this.ctx.lineJoin,
      "stroke-dasharray": this.ctx.getLineDash().join(" ") || null,
    });
  }

  /** @param {number[]} box */
  fillRect(...box) {
    const [x, y, width, height] = box.map(short);
    this.#add("rect", { x, y, width, height, fill: String(this.ctx.fillStyle) });
  }

  /** @param {string} text @param {number} x @param {number} y */
  fillText(text, x, y) {
    if (text === "") return;
    const { ctx } = this;
    const [, size, family] = /([\d.]+)px(?:\S*) (.*)/.exec(ctx.font) ?? [];
    // Not every reader of SVG knows other baselines than the alphabetic one.
    const baseline = y - ctx.measureText(text).alphabeticBaseline;
    const attributes = {
      x: short(x),
      y: short(baseline),
      fill: String(ctx.fillStyle),
      "font-family": family,
      "font-size": size,
      "text-anchor": ANCHORS[ctx.textAlign],
    };
    this.#add("text", attributes, printable(String(text)));
  }
}

/**
 * Records all that is painted on the canvas from now on.
 *
 * @param {HTMLCanvasElement} canvas
 *
 * @returns {(title: string) => string} gives the SVG file of what it then shows
 */
export function recordVectors(canvas) {
  const ctx = /** @type {Json} */ (canvas.getContext("2d"));
  const recorder = /** @type {Json} */ (new Recorder(ctx));
  const listener = new Proxy(ctx, {
    set: (_, name, value) => Reflect.set(ctx, name, value),
    get(_, name) {
      if (typeof ctx[name] !== "function") return ctx[name];
      return (/** @type {Json[]} */ ...values) => {
        recorder[name]?.(...values);
        return ctx[name](...values);
      };
    },
  });
  canvas.getContext = () => listener;
  return (title) => {
    const { width, height } = canvas;
    const picture = svg(
      "svg",
      { width, height, viewBox: `0 0 ${width} ${height}` },
      svg("title", {}, printable(title)),
      recorder.shapes.map((/** @type {Element} */ shape) => ["\n", shape]),
    );
    const source = new XMLSerializer().serializeToString(picture);
    return `<?xml version="1.0" encoding="UTF-8"?>\n${source}\n`;
  };
}
