// A picture of a 2D or 3D domain, with axes, that can be moved, turned, pointed at and exported.
//
//   const scene = new Scene("The mesh", signal, { onChoose: (hit) => select(hit?.index) });
//   scene.frame(boundsOf(points), 3);
//   scene.show([{ points, triangles, colour: "series-0" },
//               { points, segments: edgesOf(triangles), colour: "text", width: 0.5 }]);
//   parent.append(scene.element);
//
// picture.js describes the layers and the hits, and shapes.js finds a mesh's faces and edges.
import { fill, h } from "../lib/dom.js";
import { AXES } from "../lib/format.js";
import { theme } from "../lib/theme.js";
import { axesMarks, marginsOf } from "./axes.js";
import { Camera, stretchFor } from "./camera.js";
import { instructions, steer, ZOOM_STEP } from "./gestures.js";
import { inks, paint, rectangle, svgText } from "./marks.js";
import { Picture } from "./picture.js";

/** Pixels of the surfaces' image for each of the page. */
const DENSITY = { moving: 1, still: 2, exported: 3 };
const SETTLE_MILLISECONDS = 160;
const LEAST_HEIGHT = 150;
const EXPORT = { width: 800, height: 520 };

/**
 * @typedef {import("./picture.js").Layer} Layer
 * @typedef {import("./picture.js").Hit} Hit
 * @typedef {import("./marks.js").Mark} Mark
 *
 * @typedef {object} Options
 * @property {(hit: Hit | null, pixel: number[] | null) => void} [onPoint] what is under the pointer
 * @property {(hit: Hit | null, event: MouseEvent | KeyboardEvent, pixel: number[]) => void}
 *   [onChoose] a click, a tap or Enter
 * @property {() => void} [onSettle] the camera has come to rest after a move
 * @property {number} [height] the most that the domain takes, in pixels
 *
 * @typedef {Layer[] | ((camera: Camera, moving: boolean) => Layer[])} Layers
 *
 * @typedef {object} Footer stands below the axes, and is exported with them
 * @property {number} height
 * @property {(area: import("./camera.js").Area) => Mark[]} marks
 */

/**
 * Of the camera's area. It does not follow the camera, or the page would jump under the pointer.
 *
 * @param {Camera} camera
 * @param {number} width with the axes
 * @param {number} most
 */
function heightFor(camera, width, most) {
  const { left, right } = marginsOf(camera);
  const inner = Math.max(width - left - right, 40);
  const whole = new Camera(camera.bounds, camera.dimension, camera.stretch).extent;
  const least = camera.dimension === 3 ? Math.min(inner, 0.75 * most) : LEAST_HEIGHT;
  return Math.round(Math.min(Math.max((inner * whole.height) / whole.width, least), most));
}

export class Scene {
  camera = new Camera({ low: [0, 0, 0], high: [1, 1, 0] }, 2);
  #canvas = h("canvas");
  #overlay = h("canvas", { class: "overlay" });
  #stage = h("div", { class: "stage", role: "application", tabindex: 0 });
  #buttons = h("div", { class: "moves" });
  #help = h("p", { class: "note help" });
  element = h("div", { class: "scene" }, this.#stage, this.#buttons, this.#help);
  /** @type {Layers} */
  #layers = [];
  /** @type {Layer[]} */
  #highlights = [];
  /** @type {Footer | undefined} */
  #footer;
  /** @type {Picture | undefined} */
  #picture;
  /** @type {{pixel: number[] | null, byKeyboard: boolean}} */
  #pointer = { pixel: null, byKeyboard: false };
  #sheet = { width: 0, height: 0, density: DENSITY.still, ink: inks() };
  #options;
  #isDue = false;
  #settling = 0;

  /** @param {string} label for its readers @param {AbortSignal} signal @param {Options} options */
  constructor(label, signal, options = {}) {
    this.#options = options;
    this.label = label;
    this.#stage.append(this.#canvas, this.#overlay);
    steer(this.#stage, this);
    const observer = new ResizeObserver(() => {
      if (this.#stage.clientWidth !== this.#sheet.width) this.#redraw();
    });
    observer.observe(this.#stage);
    theme.addEventListener("change", () => this.#redraw(), { signal });
    signal.addEventListener("abort", () => {
      observer.disconnect();
      clearTimeout(this.#settling);
    });
  }

  /** @param {string} text */
  set label(text) {
    this.#stage.ariaLabel = text;
  }

  focus() {
    this.#stage.focus();
  }

  /**
   * Sets the camera on a domain. If that is the one it looks at already, it stays as it is.
   *
   * @param {import("./camera.js").Bounds} bounds
   *
   * @param {number} dimension
   *
   * @param {number[]} [stretch] of the axes, which say so; by default only of very long domains
   */
  frame(bounds, dimension, stretch = stretchFor(bounds)) {
    const { camera } = this;
    const before = JSON.stringify([camera.bounds, camera.dimension, camera.stretch]);
    if (before !== JSON.stringify([bounds, dimension, stretch])) {
      this.camera = new Camera(bounds, dimension, stretch);
    }
    /** @param {string} text @param {string} title @param {() => void} move */
    const button = (text, title, move) => {
      const onclick = () => (move(), this.moved());
      const attributes = { type: "button", class: "quiet", title, "aria-label": title, onclick };
      return h("button", attributes, text);
    };
    fill(
      this.#buttons,
      dimension === 3 &&
        AXES.map((name, k) => button(name, `Look along ${name}`, () => this.camera.lookAlong(k))),
      button("+", "Zoom in", () => this.camera.magnify(ZOOM_STEP)),
      button("−", "Zoom out", () => this.camera.magnify(1 / ZOOM_STEP)),
      button("Fit", "Fit the whole", () => this.camera.reset()),
    );
    this.#stage.ariaDescription = this.#help.textContent = instructions(dimension);
    this.#redraw();
  }

  /** @param {Layers} layers a function is asked again after each move @param {Footer} [footer] */
  show(layers, footer) {
    [this.#layers, this.#footer] = [layers, footer];
    this.#redraw();
  }

  /** Lines and labels on top, cheap enough to follow the pointer. @param {Layer[]} layers */
  highlight(layers) {
    this.#highlights = layers;
    this.#paintOverlay();
  }

  /** Draws a draft at once, and the full picture when the moves end. */
  moved() {
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => {
      this.#settling = 0;
      this.#redraw();
      this.#options.onSettle?.();
    }, SETTLE_MILLISECONDS);
    this.#redraw();
  }

  /** @param {number[] | null} pixel */
  pointAt(pixel, byKeyboard = false) {
    const hadCross = this.#pointer.byKeyboard;
    this.#pointer = { pixel, byKeyboard };
    if (hadCross !== byKeyboard) this.#paintOverlay();
    if (!this.#isDue) this.#options.onPoint?.(this.#pick(pixel), pixel);
  }

  /** @param {number[]} pixel @param {MouseEvent | KeyboardEvent} event */
  chooseAt(pixel, event) {
    if (this.#isDue) this.#draw();
    this.#options.onChoose?.(this.#pick(pixel), event, pixel);
  }

  /** What is shown, on white and at one size whatever the screen. @param {"png" | "svg"} format */
  async file(format) {
    const { bounds, dimension, stretch, pose, zoom, extent } = this.camera;
    const camera = Object.assign(new Camera(bounds, dimension, stretch), { pose });
    const { left, right } = marginsOf(camera);
    const snug = (zoom * EXPORT.height * extent.width) / extent.height + left + right;
    const width = Math.round(Math.min(Math.max(snug, EXPORT.width / 2), EXPORT.width));
    // A close-up keeps the shape of its window, and so shows no less than the screen does.
    const { area } = this.camera;
    const inner = width - left - right;
    const tallness =
      zoom > 1
        ? Math.round((inner * area.height) / area.width)
        : heightFor(camera, width, EXPORT.height);
    const style = { width, density: DENSITY.exported, ink: inks(true) };
    const { picture, marks, height } = this.#compose(camera, style, tallness);
    marks.unshift({ paths: [rectangle({ left: 0, top: 0, width, height })], colour: "card" });
    marks.push(...picture.marksOf(this.#highlights));
    const sheet = { ...style, height };
    if (format === "svg") return new Blob([svgText(marks, sheet)], { type: "image/svg+xml" });
    const canvas = h("canvas");
    paint(canvas, marks, sheet);
    /** @type {Blob | null} */
    const image = await new Promise((resolve) => canvas.toBlob(resolve));
    if (!image) throw new Error("The browser could not make the image. Try SVG.");
    return image;
  }

  /** @param {number[] | null} pixel */
  #pick(pixel) {
    return (pixel && this.#picture?.pick(pixel[0], pixel[1])) ?? null;
  }

  #redraw() {
    if (!this.#isDue) requestAnimationFrame(() => this.#isDue && this.#draw());
    this.#isDue = true;
    this.#stage.ariaBusy = "true";
  }

  /**
   * @param {Camera} camera is given its area
   *
   * @param {{width: number, density: number, ink: import("./marks.js").Inks}} sheet
   *
   * @param {number} height of that area
   */
  #compose(camera, sheet, height) {
    const { left, right, top, bottom } = marginsOf(camera);
    const width = Math.max(sheet.width - left - right, 40);
    camera.area = { left, top, width, height };
    const moving = sheet.density === DENSITY.moving;
    const all = Array.isArray(this.#layers) ? this.#layers : this.#layers(camera, moving);
    const layers = all.filter((layer) => !(moving && "detail" in layer && layer.detail));
    const picture = new Picture(camera, layers, sheet);
    const below = { left, width, top: top + height + bottom, height: this.#footer?.height ?? 0 };
    const [image, ...lines] = picture.marks;
    const marks = [image, ...axesMarks(picture), ...lines, ...(this.#footer?.marks(below) ?? [])];
    return { picture, marks, height: below.top + below.height };
  }

  #draw() {
    this.#isDue = false;
    const width = this.#stage.clientWidth;
    this.#sheet.width = width;
    if (width === 0) return;
    const style = { width, density: this.#settling ? DENSITY.moving : DENSITY.still, ink: inks() };
    const tallness = heightFor(this.camera, width, this.#options.height ?? 460);
    const { picture, marks, height } = this.#compose(this.camera, style, tallness);
    this.#picture = picture;
    this.#sheet = { ...style, height, density: Math.min(devicePixelRatio, 3) };
    this.#stage.style.height = `${height}px`;
    paint(this.#canvas, marks, this.#sheet);
    this.#paintOverlay();
    this.#stage.ariaBusy = this.#settling ? "true" : null;
    const { pixel, byKeyboard } = this.#pointer;
    if (pixel) this.pointAt(byKeyboard ? this.camera.middle : pixel, byKeyboard);
  }

  #paintOverlay() {
    if (!this.#picture || this.#isDue) return;
    const [x, y] = this.camera.middle;
    const paths = [-1, 1].flatMap((side) => [
      [x + 3 * side, y, x + 10 * side, y],
      [x, y + 3 * side, x, y + 10 * side],
    ]);
    const cross = [
      { paths, colour: "card", width: 4 },
      { paths, colour: "text", width: 1.5 },
    ];
    const marks = this.#picture.marksOf(this.#highlights);
    paint(this.#overlay, this.#pointer.byKeyboard ? [...marks, ...cross] : marks, this.#sheet);
  }
}
