// A line plot. Series differ by marker as well as by colour, and the colours are Okabe and Ito's.
import { h } from "../lib/dom.js";
import { saveImage } from "../lib/export.js";
import { brief } from "../lib/format.js";
import { colour, fontFamily, theme } from "../lib/theme.js";
import { downloadButton } from "../ui/actions.js";
import { scaleOptions } from "./axes.js";

export const COLOURS = 7;
const MARKERS = ["circle", "rect", "triangle", "rectRot"];
const MOST_MARKERS = 80;
const EXPORT_SIZE = { width: 800, height: 520 };

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {Point[]} points a y of NaN breaks the line
 * @property {number} [index] chooses colour and marker; without it the series is a grey guide
 * @property {boolean} [dashed]
 * @property {boolean} [plain] whether it goes without markers
 * @property {boolean} [unjoined] whether it goes without a line
 * @property {"above" | "below"} [inline] where the label stands by the line, if not in the legend
 *
 * @typedef {object} Figure
 * @property {import("./axes.js").Axis} x
 * @property {import("./axes.js").Axis} y
 * @property {Series[]} series
 * @property {{from: number, to: number, label: string}[]} [bands] stretches of the x axis
 */

/** @param {Series} series */
function dataset({ label, points, index, dashed, plain, unjoined }) {
  const isGuide = index === undefined;
  const stroke = colour(isGuide ? "muted" : `series-${index % COLOURS}`);
  const marked = !isGuide && !plain && (unjoined || points.length <= MOST_MARKERS);
  return {
    label,
    data: points,
    showLine: !unjoined,
    borderColor: stroke,
    backgroundColor: dashed ? colour("card") : stroke,
    borderWidth: isGuide ? 1.5 : 2,
    borderDash: dashed ? [6, 4] : [],
    borderJoinStyle: "round",
    pointStyle: isGuide || plain ? "line" : MARKERS[index % MARKERS.length],
    pointRadius: marked ? 3.5 : 0,
    pointHitRadius: isGuide ? 0 : 6,
  };
}

/** @param {import("chart.js").Chart} chart @param {Figure} figure */
function paintBehind({ ctx, chartArea: area, scales, width, height }, { bands = [] }) {
  ctx.save();
  ctx.fillStyle = colour("card");
  ctx.fillRect(0, 0, width, height);
  ctx.font = `12px ${fontFamily()}`;
  ctx.textAlign = "center";
  bands.forEach(({ from, to, label }, i) => {
    const [left, right] = [from, to].map((x) => scales.x.getPixelForValue(x));
    ctx.fillStyle = colour("sunken");
    if (i % 2 === 0) ctx.fillRect(left, area.top, right - left, area.height);
    const fitting = [label, label.replace(/\D+/, "")].find(
      (text) => ctx.measureText(text).width + 6 < right - left,
    );
    ctx.fillStyle = colour("muted");
    ctx.fillText(fitting ?? "", (left + right) / 2, area.top - 6);
  });
  ctx.restore();
}

/** @param {import("chart.js").Chart} chart @param {Figure} figure */
function paintInlineLabels({ ctx, scales }, { series }) {
  ctx.save();
  ctx.font = `13px ${fontFamily()}`;
  ctx.fillStyle = colour("muted");
  ctx.textAlign = "center";
  ctx.textBaseline = "alphabetic";
  for (const { label, points, inline } of series.filter((one) => one.inline)) {
    const [a, b] = points
      .map(({ x, y }) => [scales.x.getPixelForValue(x), scales.y.getPixelForValue(y)])
      .sort(([x], [other]) => x - other);
    ctx.save();
    ctx.translate((a[0] + b[0]) / 2, (a[1] + b[1]) / 2);
    ctx.rotate(Math.atan2(b[1] - a[1], b[0] - a[0]));
    ctx.fillText(label, 0, inline === "above" ? -7 : 16);
    ctx.restore();
  }
  ctx.restore();
}

/** @param {Figure} figure @returns {Json} the options of a Chart */
function chartOptions(figure) {
  const font = { family: fontFamily(), size: 13 };
  const style = { text: colour("muted"), grid: colour("line"), font };
  const points = figure.series.flatMap((series) => series.points).filter(({ y }) => !isNaN(y));
  const named = (/** @type {{datasetIndex: number}} */ item) =>
    !figure.series[item.datasetIndex]?.inline;
  /** @param {{dataset: {label: string}, parsed: Point}} item */
  const describe = ({ dataset: { label }, parsed: { x, y } }) =>
    `${label}: ${brief(y, 4)} at ${figure.x.marks?.get(x) ?? brief(x, 6)}`;
  return {
    animation: false,
    maintainAspectRatio: false,
    layout: { padding: { top: figure.bands ? 22 : 6, right: 8 } },
    scales: {
      x: {
        ...scaleOptions(
          figure.x,
          points.map(({ x }) => x),
          style,
        ),
        ...(figure.bands && { bounds: "data", grid: { display: false } }),
      },
      y: {
        ...scaleOptions(
          figure.y,
          points.map(({ y }) => y),
          style,
        ),
        grace: "3%",
      },
    },
    plugins: {
      legend: {
        display: figure.series.some(({ label }) => label !== figure.y.title),
        position: "bottom",
        labels: { color: colour("text"), font, usePointStyle: true, boxHeight: 7, filter: named },
      },
      tooltip: { bodyFont: font, callbacks: { title: () => "", label: describe } },
    },
  };
}

/**
 * Leaves out what a logarithmic axis cannot show.
 *
 * @param {Figure} figure
 *
 * @returns {Figure}
 */
function showable(figure) {
  const fits = (/** @type {number} */ value, log = false) =>
    Number.isFinite(value) && (!log || value > 0);
  const series = figure.series.map((one) => ({
    ...one,
    points: one.points
      .filter(({ x }) => fits(x, figure.x.log))
      .map(({ x, y }) => ({ x, y: fits(y, figure.y.log) ? y : NaN })),
  }));
  return { ...figure, series: series.filter(({ points }) => points.some(({ y }) => !isNaN(y))) };
}

export class Plot {
  /** @type {import("chart.js").Chart | undefined} */
  #chart;
  /** @type {Figure} */
  #figure = { x: { title: "" }, y: { title: "" }, series: [] };
  #canvas = h("canvas", { role: "img" });
  #blank = h("p", { class: "blank" });
  element = h("div", { class: "plot" }, this.#canvas, this.#blank);

  /** @param {string} name of the image file, without extension @param {AbortSignal} signal */
  constructor(name, signal) {
    this.element.dataset.name = name;
    this.saveButton = downloadButton("PNG", () => this.#save(`${name}.png`));
    theme.addEventListener("change", () => this.#paint(), { signal });
    signal.addEventListener("abort", () => this.#chart?.destroy());
  }

  /** @param {Figure} figure @param {string} whyBlank said if there is nothing to plot */
  draw(figure, whyBlank) {
    this.#figure = showable(figure);
    const isBlank = this.#figure.series.length === 0;
    this.#blank.textContent = isBlank ? whyBlank : "";
    this.element.classList.toggle("is-blank", isBlank);
    const legend = this.#figure.series.filter(({ inline }) => !inline);
    this.element.style.setProperty("--legend-entries", String(legend.length));
    this.saveButton.disabled = isBlank;
    this.#canvas.ariaLabel = `Plot of ${figure.y.title} against ${figure.x.title}`;
    this.#paint();
  }

  #paint() {
    if (this.#figure.series.length === 0) return;
    if (!this.#chart) {
      this.#chart = this.#create(this.#canvas, {});
      return;
    }
    this.#chart.data.datasets = /** @type {Json} */ (this.#figure.series.map(dataset));
    this.#chart.options = chartOptions(this.#figure);
    this.#chart.update();
  }

  /** @param {HTMLCanvasElement} canvas @param {object} overrides */
  #create(canvas, overrides) {
    return new Chart(canvas, {
      type: "scatter",
      data: { datasets: /** @type {Json} */ (this.#figure.series.map(dataset)) },
      options: { ...chartOptions(this.#figure), ...overrides },
      plugins: [
        {
          id: "annotations",
          beforeDraw: (chart) => paintBehind(chart, this.#figure),
          afterDatasetsDraw: (chart) => paintInlineLabels(chart, this.#figure),
        },
      ],
    });
  }

  /**
   * The image has the same size whatever the screen.
   *
   * @param {string} name
   */
  async #save(name) {
    const canvas = h("canvas", EXPORT_SIZE);
    const chart = this.#create(canvas, { responsive: false, devicePixelRatio: 2.5 });
    await saveImage(canvas, name);
    chart.destroy();
  }
}
