// A finished picture is a list of flat marks, which go to a canvas or to an SVG file alike.
import { h, svg } from "../lib/dom.js";
import { colour as themed, fontFamily } from "../lib/theme.js";

export const FONT_SIZE = 12;
const ANCHORS = /** @type {const} */ ({ left: "start", center: "middle", right: "end" });

/**
 * Lengths are in the page's pixels. A colour is "#rrggbb", "#rrggbbaa", or the name of one in
 * base.css, such as "series-0" or "muted", and then it follows the theme.
 *
 * @typedef {object} PathMark
 * @property {number[][]} paths x and y of each point in turn
 * @property {string} colour
 * @property {number} [width] of the line; without it the paths are filled
 *
 * @typedef {object} TextMark
 * @property {string} text
 * @property {number} x
 * @property {number} y of the middle of the letters
 * @property {string} colour
 * @property {"left" | "center" | "right"} [align]
 * @property {number} [angle] in degrees, clockwise
 * @property {boolean} [indexed] whether the letters after a "_" stand below the line
 * @property {boolean} [strong] bold, with a rim that sets it off from what lies behind
 *
 * @typedef {{image: ImageData, area: import("./camera.js").Area}} ImageMark
 * @typedef {PathMark | TextMark | ImageMark} Mark
 * @typedef {(colour: string) => number[]} Inks red, green, blue and opacity, from 0 to 255
 */

/** @param {boolean} [onWhite] whatever the theme @returns {Inks} */
export function inks(onWhite = false) {
  /** @type {Map<string, number[]>} */
  const known = new Map();
  return (colour) => {
    if (!known.has(colour)) {
      const channels = colour.startsWith("#")
        ? colour.match(/\w\w/g)?.map((pair) => parseInt(pair, 16))
        : themed(colour, onWhite ? "light" : undefined)
            .match(/[\d.]+/g)
            ?.map((number, i) => (i < 3 ? 1 : 255) * Number(number));
      const [r, g, b, opacity = 255] = channels ?? [];
      known.set(colour, [r, g, b, opacity]);
    }
    return known.get(colour) ?? [];
  };
}

/** @param {number[]} ink */
const opaque = ([r, g, b]) => `rgb(${r},${g},${b})`;

/** @param {ImageData} image */
function canvasOf(image) {
  const canvas = h("canvas", { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** @param {TextMark} mark */
function runsOf({ text, indexed }) {
  return (indexed ? text.split(/_(\w+)/) : [text]).map((run, i) => ({
    text: run,
    size: i % 2 ? 0.75 * FONT_SIZE : FONT_SIZE,
    baseline: FONT_SIZE / 3 + (i % 2) * 3,
  }));
}

/** @param {CanvasRenderingContext2D} context @param {TextMark} mark @param {Inks} ink */
function paintText(context, mark, ink) {
  const { x, y, align = "center", angle = 0, strong } = mark;
  const family = fontFamily();
  const runs = runsOf(mark).map((run) => {
    const font = (context.font = `${strong ? 600 : 400} ${run.size}px ${family}`);
    return { ...run, font, width: context.measureText(run.text).width };
  });
  context.translate(x, y);
  context.rotate((angle * Math.PI) / 180);
  context.strokeStyle = opaque(ink("card"));
  context.lineWidth = 3;
  let left =
    -runs.reduce((sum, { width }) => sum + width, 0) * { left: 0, center: 0.5, right: 1 }[align];
  for (const { text, font, width, baseline } of runs) {
    context.font = font;
    if (strong) context.strokeText(text, left, baseline);
    context.fillText(text, left, baseline);
    left += width;
  }
}

/** @param {CanvasRenderingContext2D} context @param {PathMark} mark */
function paintPaths(context, { paths, width }) {
  context.beginPath();
  for (const path of paths) {
    context.moveTo(path[0], path[1]);
    for (let i = 2; i < path.length; i += 2) context.lineTo(path[i], path[i + 1]);
  }
  if (!width) return context.fill();
  context.lineWidth = width;
  context.lineCap = width > 1 ? "round" : "butt";
  context.stroke();
}

/**
 * @param {HTMLCanvasElement} canvas is given the size, and so is cleared
 *
 * @param {Mark[]} marks
 *
 * @param {{width: number, height: number, density: number, ink: Inks}} sheet
 */
export function paint(canvas, marks, { width, height, density, ink }) {
  [canvas.width, canvas.height] = [Math.round(width * density), Math.round(height * density)];
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(density, density);
  context.lineJoin = "round";
  for (const mark of marks) {
    context.save();
    if ("image" in mark) {
      const { area } = mark;
      context.drawImage(canvasOf(mark.image), area.left, area.top, area.width, area.height);
    } else {
      context.fillStyle = context.strokeStyle = opaque(ink(mark.colour));
      context.globalAlpha = ink(mark.colour)[3] / 255;
      if ("text" in mark) paintText(context, mark, ink);
      else paintPaths(context, mark);
    }
    context.restore();
  }
}

/** @param {number} length */
const rounded = (length) => Math.round(100 * length) / 100;

/** @param {Mark} mark @param {Inks} ink */
function elementsOf(mark, ink) {
  if ("image" in mark) {
    const { left: x, top: y, width, height } = mark.area;
    const image = svg("image", { x, y, width, height, preserveAspectRatio: "none" });
    // Drawing programs know this older attribute better than a plain href.
    const data = canvasOf(mark.image).toDataURL();
    image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", data);
    return image;
  }
  const colour = opaque(ink(mark.colour));
  if ("text" in mark) {
    const shared = {
      transform: `translate(${rounded(mark.x)} ${rounded(mark.y)}) rotate(${mark.angle ?? 0})`,
      y: FONT_SIZE / 3,
      "text-anchor": ANCHORS[mark.align ?? "center"],
      "font-weight": mark.strong && 600,
    };
    const spans = () =>
      runsOf(mark).map(({ text, size, baseline }, i, runs) =>
        i === 0
          ? text
          : svg("tspan", { dy: baseline - runs[i - 1].baseline, "font-size": size }, text),
      );
    const rim = { stroke: opaque(ink("card")), "stroke-width": 3 };
    return [
      mark.strong && svg("text", { ...shared, ...rim }, spans()),
      svg("text", { ...shared, fill: colour }, spans()),
    ];
  }
  return svg("path", {
    d: mark.paths.map((path) => `M${path.map(rounded).join(" ")}`).join(""),
    opacity: rounded(ink(mark.colour)[3] / 255),
    fill: mark.width ? "none" : colour,
    stroke: mark.width ? colour : null,
    "stroke-width": mark.width,
  });
}

/**
 * The text of an SVG file, in which lines and text stay sharp and can be edited.
 *
 * @param {Mark[]} marks
 *
 * @param {{width: number, height: number, ink: Inks}} sheet
 */
export function svgText(marks, { width, height, ink }) {
  const attributes = {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": FONT_SIZE,
    "stroke-linejoin": "round",
    "stroke-linecap": "round",
  };
  const elements = marks.map((mark) => elementsOf(mark, ink));
  return new XMLSerializer().serializeToString(svg("svg", attributes, elements));
}

/** The path round an area. @param {import("./camera.js").Area} area */
export function rectangle({ left, top, width, height }) {
  const [right, bottom] = [left + width, top + height];
  return [left, top, right, top, right, bottom, left, bottom, left, top];
}
