// The card with the picture of a job's solution.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { download, saveImage } from "../lib/export.js";
import { brief } from "../lib/format.js";
import { currentRoute, remember } from "../lib/route.js";
import { theme } from "../lib/theme.js";
import { throttled } from "../lib/timing.js";
import { paintField } from "../plot/field.js";
import { boundsOf } from "../plot/projection.js";
import { downloadButton } from "../ui/actions.js";
import { card, loading, Picker } from "../ui/widgets.js";

/** A domain this much wider than high gets the whole width of the page. */
const WIDE = 2;

/** @param {Sample} sample @param {string} problem */
function fieldsOf(sample, problem) {
  const speed = sample.u.map((u) => Math.hypot(...u));
  if (problem === "div-curl") return [{ name: "speed", title: "Magnitude |h|", values: speed }];
  const word = problem === "elasticity" ? "Displacement" : "Speed";
  return [
    { name: "speed", title: `${word} |u|`, values: speed },
    { name: "pressure", title: "Pressure p", values: sample.p.map((p) => p ?? NaN) },
  ];
}

/**
 * A tick box whose state is kept in the address.
 *
 * @param {string} key
 *
 * @param {string} label
 *
 * @param {boolean} usual
 *
 * @param {() => void} onChange
 */
function toggle(key, label, usual, onChange) {
  const noted = currentRoute().query.get(key);
  const input = h("input", { type: "checkbox", name: key, checked: noted ? noted === "1" : usual });
  input.addEventListener("change", () => {
    remember({ [key]: Number(input.checked) });
    onChange();
  });
  return { input, element: h("label", { class: "check" }, input, label) };
}

/** @param {Sample} sample */
function caption({ dimension, level, points }) {
  return dimension === 3
    ? `The slice z = ${brief(points[0][2])}, on the mesh of level ${level}. ` +
        "Streamlines stay in its plane."
    : `The finest solution, drawn on the mesh of level ${level}.`;
}

/**
 * @param {Job} job
 *
 * @param {Sample} sample
 *
 * @param {HTMLCanvasElement} canvas
 *
 * @param {AbortSignal} signal
 */
function picture(job, sample, canvas, signal) {
  const fields = fieldsOf(sample, job.spec.problem.type);
  const paint = throttled(
    () => {
      const chosen = picker.offer(fields);
      const field = fields.find(({ name }) => name === chosen) ?? fields[0];
      canvas.ariaLabel = `Picture of the solution: ${field.title}`;
      width = Math.max(canvas.clientWidth, 200);
      paintField(canvas, sample, {
        ...field,
        width,
        lines: lines.input.checked,
        mesh: mesh.input.checked,
      });
    },
    30,
    signal,
  );
  const picker = new Picker("field", "Colour", paint);
  const lines = toggle("lines", "Streamlines", true, paint);
  const mesh = toggle("mesh", "Mesh", false, paint);
  let width = 0;
  const observer = new ResizeObserver(() => canvas.clientWidth !== width && paint());
  observer.observe(canvas);
  signal.addEventListener("abort", () => observer.disconnect());
  theme.addEventListener("change", paint, { signal });
  return [
    h("div", { class: "options" }, picker.element, lines.element, mesh.element),
    h("figure", {}, canvas, h("figcaption", {}, caption(sample))),
  ];
}

/** @param {Job} job which has a solution @param {AbortSignal} signal */
export function solutionCard(job, signal) {
  const path = `v1/jobs/${job.id}`;
  const canvas = h("canvas", { class: "solution", role: "img" });
  const body = h("div", {}, loading("Drawing…"));
  const element = card(
    "Solution",
    [
      downloadButton("PNG", () => saveImage(canvas, `job-${job.id}-solution.png`)),
      downloadButton("VTU", () => download(`${path}/solution.vtu`, `job-${job.id}.vtu`)),
    ],
    body,
  );
  api.get(`${path}/sample`, signal).then(
    (/** @type {Sample} */ sample) => {
      const { width, height } = boundsOf(sample.points);
      element.classList.toggle("wide", width > WIDE * height);
      fill(
        body,
        sample.triangles.length > 0
          ? picture(job, sample, canvas, signal)
          : h("p", { class: "note" }, "The slice misses the domain. The VTU file has all of it."),
      );
    },
    (error) => fill(body, h("p", { class: "note" }, error.message)),
  );
  return element;
}
