// Axes with round ticks: a frame round a plane domain, and three edges of the box round a body.
import { AXES, brief, count, power } from "../lib/format.js";
import { cornersOf } from "./camera.js";
import { FONT_SIZE, rectangle } from "./marks.js";

const TICK = 4;
/** A digit's width, near enough. */
const LETTER = 0.6 * FONT_SIZE;

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./marks.js").Mark} Mark
 */

/**
 * Round values between two, each with the digits that tell it from its neighbours.
 *
 * @param {number} low
 *
 * @param {number} high
 *
 * @param {number} length in pixels, which limits how many there are
 *
 * @param {boolean} [stacked] whether the labels stand above one another, and so need less room
 *
 * @returns {{value: number, text: string}[]}
 */
export function ticksBetween(low, high, length, stacked = false) {
  if (!(high > low && length > 0)) return [];
  const largest = Math.max(-low, high);
  const first = Math.floor(Math.log10(((high - low) * FONT_SIZE) / length));
  for (let i = 0; ; i++) {
    const exponent = first + Math.floor(i / 3);
    const step = [1, 2, 5][i % 3] * 10 ** exponent;
    const digits = Math.min(Math.max(Math.floor(Math.log10(largest)) - exponent + 1, 1), 15);
    const [from, to] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
    const ticks = Array.from({ length: to - from + 1 }, (_, k) => {
      const value = (from + k) * step;
      // A map's coordinates read better in full.
      const isMap = largest >= 1e6 && largest < 1e8 && digits > 3 && exponent >= -3;
      const write = value !== 0 && largest >= 1e6 ? power : brief;
      return { value, text: isMap ? count(value).replace("-", "−") : write(value, digits) };
    });
    const widest = Math.max(0, ...ticks.map(({ text }) => text.length)) * LETTER;
    const room = stacked ? Math.min(Math.max(length / 5, 16), 40) : Math.max(widest + 16, 48);
    const spacing = (step / (high - low)) * length;
    // One tick gives no scale, so the last few that fit at all are taken.
    if (spacing >= room || (!stacked && ticks.length <= 3 && spacing > widest + 4)) return ticks;
  }
}

/** @param {Camera} camera @param {number} axis */
function titleOf({ stretch }, axis) {
  return AXES[axis] + (stretch[axis] === 1 ? "" : ` (stretched ${brief(stretch[axis])}×)`);
}

/** The room that axes need on each side of the camera's area. @param {Camera} camera */
export function marginsOf({ bounds: { low, high }, dimension }) {
  const labels = [0, 1, 2].flatMap((k) => ticksBetween(low[k], high[k], 400, true));
  const widest = Math.max(5, ...labels.map(({ text }) => text.length)) * LETTER;
  const side = Math.round(widest + 2 * FONT_SIZE);
  return dimension === 3
    ? { left: side, right: side, top: 14, bottom: 44 }
    : { left: side, right: Math.round(widest / 2), top: 26, bottom: 42 };
}

/** It hugs the domain, and grows with it up to the camera's area. @param {Camera} camera */
function frameMarks(camera) {
  const { area, bounds } = camera;
  const [x0, y0, , x1, y1] = camera.project([...bounds.low, ...bounds.high]);
  const [left, right] = [Math.max(x0, area.left), Math.min(x1, area.left + area.width)];
  const [top, bottom] = [Math.max(y1, area.top), Math.min(y0, area.top + area.height)];
  const [low, high] = [camera.pointAt(left, bottom), camera.pointAt(right, top)];
  const [width, height] = [right - left, bottom - top];
  const paths = [rectangle({ left, top, width, height })];
  const colour = "muted";
  /** @type {Mark[]} */
  const marks = [{ paths, colour: "border", width: 1 }];
  for (const { value, text } of ticksBetween(low[0], high[0], width)) {
    const [x] = camera.project([value, low[1], 0]);
    paths.push([x, bottom, x, bottom + TICK]);
    marks.push({ text, x, y: bottom + TICK + 10, colour });
  }
  for (const { value, text } of ticksBetween(low[1], high[1], height, true)) {
    const [, y] = camera.project([low[0], value, 0]);
    paths.push([left, y, left - TICK, y]);
    marks.push({ text, x: left - TICK - 4, y, colour, align: "right" });
  }
  marks.push(
    { text: titleOf(camera, 0), x: (left + right) / 2, y: bottom + 32, colour: "text" },
    { text: titleOf(camera, 1), x: left - 16, y: top - 17, colour: "text", align: "left" },
  );
  return marks;
}

/**
 * Of the box's four edges along an axis, the one on its outline that is lowest, or furthest left.
 *
 * @param {Float64Array[]} corners as projected
 *
 * @param {number} axis
 */
function outerEdge(corners, axis) {
  const [dx, dy] = [0, 1].map((k) => corners[1 << axis][k] - corners[0][k]);
  const length = Math.hypot(dx, dy);
  const sign = Math.abs(dx) < 1e-6 * length ? Math.sign(dy) : Math.sign(dx);
  const outwards = [(-sign * dy) / length, (sign * dx) / length];
  const reach = (/** @type {Float64Array} */ [x, y, depth]) =>
    x * outwards[0] + y * outwards[1] - 1e-6 * depth;
  const [start] = corners.filter((_, i) => !((i >> axis) & 1)).sort((a, b) => reach(b) - reach(a));
  return { start, dx, dy, length, outwards };
}

/** @param {Camera} camera @param {Float64Array[]} corners @param {number} axis @returns {Mark[]} */
function edgeMarks(camera, corners, axis) {
  const { start, dx, dy, length, outwards } = outerEdge(corners, axis);
  if (!(length > 2 * FONT_SIZE)) return [];
  const { left, top, width, height } = camera.area;
  const [low, high] = [camera.bounds.low[axis], camera.bounds.high[axis]];
  /** @param {number} share @param {number} away */
  const place = (share, away) => ({
    x: start[0] + share * dx + away * outwards[0],
    y: start[1] + share * dy + away * outwards[1],
  });
  const isSeen = (/** @type {Point} */ { x, y }) =>
    x > left - 1 && x < left + width + 1 && y > top - 1 && y < top + height + 1;
  const steep = Math.abs(dy) > 0.4 * length;
  const ticks = ticksBetween(low, high, Math.min(steep ? Math.abs(dy) : length, 4 * width), steep);
  const align = outwards[0] < -0.4 ? "right" : outwards[0] > 0.4 ? "left" : "center";
  const widest = Math.max(0, ...ticks.map(({ text }) => text.length)) * LETTER;
  /** @type {Mark[]} */
  const marks = ticks.flatMap(({ value, text }) => {
    const share = (value - low) / (high - low);
    const [foot, tip] = [place(share, 0), place(share, TICK)];
    if (!isSeen(foot)) return [];
    return [
      { paths: [[foot.x, foot.y, tip.x, tip.y]], colour: "muted", width: 1 },
      { text, ...place(share, align === "center" ? 14 : 10), colour: "muted", align },
    ];
  });
  const text = titleOf(camera, axis);
  const angle = text.length > 1 ? (Math.atan(dy / dx) * 180) / Math.PI : 0;
  const away = 30 + Math.abs(outwards[0]) * (widest - FONT_SIZE);
  if (isSeen(place(0.5, 0))) marks.push({ text, ...place(0.5, away), angle, colour: "text" });
  return marks;
}

/** Where two axes meet, their labels may too, and the later gives way. @param {Mark[]} marks */
function uncrowded(marks) {
  /** @type {number[][]} */
  const taken = [];
  return marks.filter((mark) => {
    if (!("text" in mark) || mark.colour !== "muted") return true;
    const half = (mark.text.length * LETTER) / 2;
    const x = mark.x + half * { left: 1, center: 0, right: -1 }[mark.align ?? "center"];
    const meets = (/** @type {number[]} */ [otherX, otherY, otherHalf]) =>
      Math.abs(x - otherX) < half + otherHalf + 6 && Math.abs(mark.y - otherY) < FONT_SIZE;
    return !taken.some(meets) && taken.push([x, mark.y, half]);
  });
}

/** Which way the axes point, for when the box is out of sight. @param {Camera} camera */
function tripodMarks({ area, directions: [right, down] }) {
  const [x, y] = [area.left + 30, area.top + area.height - 30];
  return AXES.flatMap((text, k) =>
    Math.hypot(right[k], down[k]) < 0.2
      ? []
      : [
          { paths: [[x, y, x + 20 * right[k], y + 20 * down[k]]], colour: "text", width: 1.5 },
          { text, x: x + 28 * right[k], y: y + 28 * down[k], colour: "text", strong: true },
        ],
  );
}

/** @param {import("./picture.js").Picture} picture @returns {Mark[]} */
export function axesMarks(picture) {
  const { camera } = picture;
  if (camera.dimension < 3) return frameMarks(camera);
  const points = cornersOf(camera.bounds);
  const corners = points.map((corner) => camera.project(corner));
  // The three edges at the nearest corner would cross the body.
  const nearest = corners.reduce((best, [, , z], i) => (z < corners[best][2] ? i : best), 0);
  const segments = points
    .flatMap((_, i) => [1, 2, 4].filter((bit) => !(i & bit)).map((bit) => [i, i | bit]))
    .filter((ends) => !ends.includes(nearest));
  const box = { points: points.flat(), segments: segments.flat(), colour: "border", width: 1 };
  return [
    ...picture.marksOf([box]),
    ...uncrowded([0, 1, 2].flatMap((axis) => edgeMarks(camera, corners, axis))),
    ...(camera.zoom > 1.2 ? tripodMarks(camera) : []),
  ];
}
