// A plot on the page, with the buttons that save it for a paper.
import { h } from "../lib/dom.js";
import { saveImage, saveText } from "../lib/export.js";
import { theme } from "../lib/theme.js";
import { downloadButton } from "../ui/actions.js";
import { chartSettings, paperStyle, screenStyle } from "./drawing.js";
import { pgfplotsSource } from "./pgfplots.js";
import { recordVectors } from "./vectors.js";

const EXPORT_SIZE = { width: 640, height: 420 };
const PNG_PIXEL_RATIO = 3;
/** In half a page, a label of more letters takes a line of the legend. */
const LONG_LABEL = 26;

/**
 * @typedef {object} Details
 * @property {number} [error] half the length of its error bar
 * @property {number} [value] of a heat map's cell; NaN if there is none
 * @property {boolean} [flagged] whether it is hollow, or its cell has a corner cut off
 * @property {string} [label] what its tooltip calls it
 * @property {string} [href] where a click on it leads
 *
 * @typedef {Point & Details} Mark
 *
 * @typedef {object} Series
 * @property {string} label
 * @property {Mark[]} points a y of NaN breaks the line
 * @property {number} [index] chooses colour and marker; without it the series is a grey guide
 * @property {boolean} [dashed]
 * @property {boolean} [plain] whether it goes without markers
 * @property {boolean} [unjoined] whether it goes without a line
 * @property {boolean} [ringed] whether its markers are rings, around those of other series
 * @property {boolean} [faint] whether it is a backdrop to the others
 * @property {"above" | "below"} [inline] where the label stands by the line, if not in the legend
 *
 * @typedef {object} Figure
 * @property {import("./axes.js").Axis} x
 * @property {import("./axes.js").Axis} y
 * @property {Series[]} series
 * @property {{from: number, to: number, label: string}[]} [bands] stretches of the x axis
 * @property {import("./axes.js").Axis} [heat] the colour bar, if the series is of cells
 */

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
      .map((point) => (fits(point.y, figure.y.log) ? point : { x: point.x, y: NaN })),
  }));
  const isDrawn = (/** @type {Mark} */ { y, value = 0 }) => !isNaN(y + value);
  return { ...figure, series: series.filter(({ points }) => points.some(isDrawn)) };
}

/** @param {Figure} figure */
function describe({ x, y, heat }) {
  return heat
    ? `Heat map of ${heat.title} against ${x.title} and ${y.title}`
    : `Plot of ${y.title} against ${x.title}`;
}

export class Plot {
  /** @type {import("chart.js").Chart | undefined} */
  #chart;
  /** @type {Figure} */
  #figure = { x: { title: "" }, y: { title: "" }, series: [] };
  #canvas = h("canvas", { role: "img" });
  #blank = h("p", { class: "blank" });
  element = h("div", { class: "plot" }, this.#canvas, this.#blank);

  /** @param {string} name of the saved files, without extension @param {AbortSignal} signal */
  constructor(name, signal) {
    this.element.dataset.name = name;
    this.saveButtons = h(
      "span",
      { class: "contents" },
      downloadButton("SVG", async () => saveText(this.#svg(), `${name}.svg`)),
      downloadButton("PNG", () => this.#savePng(`${name}.png`)),
      downloadButton("pgfplots", async () => saveText(pgfplotsSource(this.#figure), `${name}.tex`)),
    );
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
    const isLong = legend.some(({ label }) => label.length > LONG_LABEL);
    this.element.classList.toggle("long-legend", isLong);
    for (const button of this.saveButtons.querySelectorAll("button")) button.disabled = isBlank;
    this.#canvas.ariaLabel = describe(figure);
    this.#paint();
  }

  #paint() {
    if (this.#figure.series.length === 0) return;
    const settings = chartSettings(this.#figure, screenStyle());
    if (!this.#chart) {
      this.#chart = new Chart(this.#canvas, settings);
      return;
    }
    this.#chart.data.datasets = settings.data.datasets;
    this.#chart.options = settings.options;
    this.#chart.update();
  }

  /**
   * A saved plot is the same whatever the screen and the theme.
   *
   * @param {HTMLCanvasElement} canvas
   *
   * @param {number} devicePixelRatio
   */
  #paintForPaper(canvas, devicePixelRatio) {
    const settings = chartSettings(this.#figure, paperStyle());
    Object.assign(settings.options, { responsive: false, devicePixelRatio });
    // Without this, Chart.js draws lines through a Path2D, whose points cannot be read back.
    for (const dataset of settings.data.datasets) dataset.segment = {};
    return new Chart(canvas, settings);
  }

  #svg() {
    const canvas = h("canvas", EXPORT_SIZE);
    const source = recordVectors(canvas);
    const chart = this.#paintForPaper(canvas, 1);
    const text = source(describe(this.#figure));
    chart.destroy();
    return text;
  }

  /** @param {string} name */
  async #savePng(name) {
    const canvas = h("canvas", EXPORT_SIZE);
    const chart = this.#paintForPaper(canvas, PNG_PIXEL_RATIO);
    await saveImage(canvas, name);
    chart.destroy();
  }
}
