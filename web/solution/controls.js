// The row of controls above the picture, and the choices that they stand for.
import { h } from "../lib/dom.js";
import { AXES, brief } from "../lib/format.js";
import { stretchFor } from "../scene/camera.js";
import { button, Picker } from "../ui/widgets.js";
import { rangeOf } from "./body.js";
import { combined } from "./fields.js";
import { NumbersBox, toggle } from "./inputs.js";

const SLIDER_STEPS = 100;
/** A deformed shape moves by about this share of the body's size. */
const DEFORMATION = 0.12;

/**
 * @typedef {import("./body.js").Body} Body
 * @typedef {import("./fields.js").Field} Field
 */

/** With no digits below those of `unit`. @param {number} x @param {number} unit */
export function rounded(x, unit) {
  const exponent = Math.floor(Math.log10(unit));
  return Number(`${Math.round(x / 10 ** exponent)}e${exponent}`);
}

/** Across the plane in which most of the flow runs; upright if in doubt. @param {Body} body */
function usualAxis(body) {
  const [x, y, z] = body
    .data("u")
    .components.map((values) => values.reduce((sum, value) => sum + Math.abs(value), 0));
  const slack = 0.1 * Math.max(x, y, z);
  return y <= Math.min(x, z) + slack ? 1 : z <= x + slack ? 2 : 0;
}

/**
 * @param {Body} body
 *
 * @param {boolean} isSolid
 *
 * @param {() => void} onChange
 *
 * @param {() => void} onMove
 */
function sliceControls(body, isSolid, onChange, onMove) {
  const { low, high } = body.bounds;
  const slices = AXES.map((name) => ({ name, title: `Slice across ${name}` }));
  const surface = { name: "surface", title: "Surface" };
  const picker = new Picker("show", "Show", () => (box.set(""), onChange()));
  picker.wanted ??= isSolid ? surface.name : AXES[usualAxis(body)];
  const axis = () => AXES.indexOf(picker.offer([...slices, surface]));
  const side = () => high[axis()] - low[axis()];
  /** @param {number} share */
  const placeAt = (share) => rounded(low[axis()] + share * side(), side() / SLIDER_STEPS / 10);
  const rule = { key: "at", label: "at", count: 1, cure: "Type one number, such as 0.5." };
  const box = new NumbersBox(rule, onChange);
  const slider = h("input", {
    type: "range",
    name: "slide",
    max: SLIDER_STEPS,
    "aria-label": "Position of the slice",
    oninput() {
      box.input.value = String(placeAt(slider.valueAsNumber / SLIDER_STEPS));
      box.read();
      onMove();
    },
    onchange: () => box.set(box.input.value),
  });
  return {
    elements: [picker.element, box.element, slider],
    read() {
      box.element.hidden = slider.hidden = axis() < 0;
      if (axis() < 0) return null;
      const at = box.numbers?.[0] ?? placeAt(0.5);
      box.input.placeholder = String(placeAt(0.5));
      slider.valueAsNumber = (SLIDER_STEPS * (at - low[axis()])) / side();
      slider.ariaValueText = `${AXES[axis()]} = ${brief(at, 10)}`;
      return { axis: axis(), at };
    },
  };
}

/** @param {Body} body @param {Field} size of the displacement @param {() => void} onChange */
function deformationControls(body, size, onChange) {
  const { low, high } = body.bounds;
  const [, largest] = rangeOf(combined(size, size.parts()));
  const fitting = (DEFORMATION * Math.max(...high.map((x, k) => x - low[k]))) / largest;
  const decade = 10 ** Math.floor(Math.log10(fitting));
  const round = decade * ([5, 2].find((factor) => factor * decade <= fitting) ?? 1);
  const usual =
    Number.isFinite(round) && Math.abs(Math.log2(fitting)) > 1 ? Number(round.toPrecision(1)) : 1;
  const tick = toggle("deformed", "Deformed", true, onChange);
  const box = new NumbersBox(
    {
      key: "scale",
      label: "Scale",
      count: 1,
      placeholder: String(usual),
      accepts: ([scale]) => Math.abs(scale) < 1e6 * usual,
      cure: `Type one number, such as ${usual}.`,
    },
    onChange,
  );
  return {
    elements: [tick.element, box.element],
    read() {
      box.element.hidden = !tick.input.checked;
      return tick.input.checked ? (box.numbers?.[0] ?? usual) : 0;
    },
  };
}

/**
 * @param {Body} body
 *
 * @param {Field[]} fields
 *
 * @param {string} problem
 *
 * @param {object} viewer
 * @param {() => void} viewer.onChange
 * @param {() => void} viewer.onMove for changes that come in quick succession
 * @param {() => number[]} viewer.rangeInView
 */
export function controlsOf(body, fields, problem, { onChange, onMove, rangeInView }) {
  const isSolid = problem === "elasticity";
  const picker = new Picker("field", "Colour", () => (range.set(""), onChange()));
  const range = new NumbersBox(
    {
      key: "range",
      label: "Range",
      count: 2,
      placeholder: "automatic",
      accepts: ([min, max]) => min < max,
      cure: "Type two rising numbers, such as 0 to 1.",
    },
    onChange,
  );
  const narrow = button(
    "Of this view",
    () => {
      const [least, most] = rangeInView();
      const ends = [least, most].map((end) => rounded(end, (most - least) / 100));
      range.set(least < most ? ends.join(", ") : "");
      onChange();
    },
    "link",
  );
  narrow.title = "Spread the colours over the values in this view";
  const slicing = body.dimension === 3 ? sliceControls(body, isSolid, onChange, onMove) : null;
  const deforming = isSolid ? deformationControls(body, fields[0], onChange) : null;
  const lines = toggle(
    "lines",
    problem === "div-curl" ? "Field lines" : "Streamlines",
    true,
    onChange,
  );
  const mesh = toggle("mesh", "Mesh", false, onChange);
  const stretch = toggle("stretch", "Stretched", true, onChange);
  stretch.element.hidden = stretchFor(body.bounds).every((factor) => factor === 1);
  const groups = [
    [picker.element, range.element, narrow],
    slicing?.elements,
    deforming?.elements,
    [lines.element, mesh.element, stretch.element],
  ];
  return {
    element: h(
      "div",
      { class: "options" },
      groups.map((group) => group && h("span", {}, group)),
    ),
    /** @returns {import("./drawing.js").Choices & {stretch: number[]}} */
    read() {
      const chosen = picker.offer(fields.map(({ name, title }) => ({ name, title })));
      const field = fields.find(({ name }) => name === chosen) ?? fields[0];
      const slice = slicing?.read() ?? null;
      const hasLines = !isSolid && (body.dimension === 2 || slice !== null);
      lines.element.hidden = !hasLines;
      range.element.hidden = narrow.hidden = Boolean(field.labels);
      return {
        field,
        range: range.numbers,
        lines: hasLines && lines.input.checked,
        mesh: mesh.input.checked,
        scale: deforming?.read() ?? 0,
        slice,
        stretch: stretch.input.checked ? stretchFor(body.bounds) : [1, 1, 1],
      };
    },
  };
}
