// A figure as the settings of Chart.js. Series differ by marker as well as by colour, and the
// colours are Okabe and Ito's.
import { brief } from "../lib/format.js";
import { colour, fontFamily } from "../lib/theme.js";
import { paintBehind, paintErrorBars, paintInlineLabels } from "./annotations.js";
import { scaleOptions } from "./axes.js";
import { COLOUR_BAR_WIDTH, paintHeatMap } from "./heat-map.js";

const COLOURS = 7;
const MARKERS = ["circle", "rect", "triangle", "rectRot"];
const MOST_MARKERS = 80;

/**
 * @typedef {import("./plot.js").Figure} Figure
 * @typedef {import("./plot.js").Series} Series
 * @typedef {import("./plot.js").Mark} Mark
 *
 * @typedef {object} Style
 * @property {(name: string) => string} colour of the style sheet
 * @property {string} ink the colour of the axes' text
 * @property {string} family of the font
 */

/** @returns {Style} */
export function screenStyle() {
  return { colour, ink: colour("muted"), family: fontFamily() };
}

/** @returns {Style} */
export function paperStyle() {
  return {
    colour: (name) => colour(name, "light"),
    ink: "#000",
    family: "Helvetica, Arial, sans-serif",
  };
}

/**
 * The name of its colour in the style sheet, and its marker if it has one.
 *
 * @param {Series} series
 */
export function lookOf({ points, index, plain, unjoined, ringed, faint }) {
  if (ringed && index === undefined) return { hue: "text", marker: "circle" };
  if (index === undefined) {
    return { hue: faint ? "border" : "muted", marker: unjoined ? "circle" : null };
  }
  const marked = !plain && (unjoined || points.length <= MOST_MARKERS);
  return { hue: `series-${index % COLOURS}`, marker: marked ? MARKERS[index % 4] : null };
}

/** @param {Series} series @param {Style} style */
function dataset(series, style) {
  const { label, points, index, dashed, unjoined, ringed, faint } = series;
  const { hue, marker } = lookOf(series);
  const stroke = style.colour(hue);
  const radius = (faint || points.length > MOST_MARKERS ? 2 : 3.5) + (ringed ? 3.5 : 0);
  return {
    label,
    data: points,
    order: faint ? 1 : ringed && index === undefined ? -1 : 0,
    showLine: !unjoined,
    borderColor: stroke,
    backgroundColor: ringed ? "transparent" : dashed ? style.colour("card") : stroke,
    ...(!ringed &&
      points.some(({ flagged }) => flagged) && {
        pointBackgroundColor: points.map(({ flagged }) =>
          flagged ? style.colour("card") : stroke,
        ),
      }),
    borderWidth: faint || ringed ? 1 : index === undefined ? 1.5 : 2,
    borderDash: dashed ? [6, 4] : [],
    borderJoinStyle: "round",
    pointStyle: marker ?? "line",
    pointRadius: marker ? radius : 0,
    pointHitRadius: ringed || series.inline ? 0 : 6,
  };
}

/** @param {Figure} figure @param {string} series its label @param {Mark} mark */
function tooltipText(figure, series, { x, y, error, value, label = series }) {
  if (value !== undefined) return `${label}: ${isNaN(value) ? "no result" : brief(value, 7)}`;
  const bar = error ? ` ± ${brief(error, 2)}` : "";
  return `${label}: ${brief(y, error ? 7 : 4)}${bar} at ${figure.x.marks?.get(x) ?? brief(x, 6)}`;
}

/** @param {Figure} figure @param {Style} style @param {object} font */
function scales(figure, style, font) {
  const look = { text: style.ink, grid: style.colour("line"), font };
  const points = figure.series.flatMap((series) => series.points).filter(({ y }) => !isNaN(y));
  const widths = points.map(({ x }) => x);
  const heights = points
    .flatMap(({ y, error }) => (error ? [y - error, y, y + error] : y))
    .filter((y) => y > 0 || !figure.y.log);
  return {
    x: {
      ...scaleOptions(figure.x, widths, { ...look, isHorizontal: true }),
      ...(figure.bands && { bounds: "data", grid: { display: false } }),
    },
    y: { ...scaleOptions(figure.y, heights, look), grace: "3%" },
  };
}

/**
 * What Chart.js does not draw itself. It reads the figure off the chart, which outlives it.
 *
 * @type {import("chart.js").Plugin<"scatter", Json>}
 */
const ANNOTATIONS = {
  id: "annotations",
  beforeDraw: (chart, _, { subject }) => paintBehind(chart, subject()),
  beforeDatasetsDraw: (chart, _, { subject }) => paintErrorBars(chart, subject()),
  afterDatasetsDraw(chart, _, { subject }) {
    paintHeatMap(chart, subject());
    paintInlineLabels(chart, subject());
  },
};

/**
 * Chart.js would copy a series' first point, which may be hollow for its own job's doubt.
 *
 * @param {import("chart.js").Chart} chart
 */
function legendEntries(chart) {
  return Chart.defaults.plugins.legend.labels.generateLabels(chart).map((entry) => ({
    ...entry,
    fillStyle: chart.data.datasets[entry.datasetIndex ?? 0].backgroundColor,
  }));
}

/** @param {Figure} figure @param {Style} style @returns {Json} */
export function chartSettings(figure, style) {
  const font = { family: style.family, size: 13 };
  const { series, heat } = figure;
  /** @param {{datasetIndex: number, index: number}[]} hits */
  const linkAt = (hits) =>
    hits.map(({ datasetIndex, index }) => series[datasetIndex].points[index].href).find(Boolean);
  const options = {
    animation: false,
    maintainAspectRatio: false,
    layout: { padding: { top: figure.bands ? 22 : 6, right: heat ? COLOUR_BAR_WIDTH : 8 } },
    interaction: { mode: "nearest", intersect: !heat },
    scales: scales(figure, style, font),
    onClick: (/** @type {Json} */ _, /** @type {Json} */ hits) => {
      location.hash = linkAt(hits) ?? location.hash;
    },
    onHover: (/** @type {Json} */ { chart }, /** @type {Json} */ hits) => {
      chart.canvas.style.cursor = linkAt(hits) ? "pointer" : "";
    },
    plugins: {
      // A function, since Chart.js would wrap every object within in a proxy.
      annotations: { subject: () => ({ figure, style }) },
      legend: {
        display: hasLegend(figure),
        position: "bottom",
        labels: {
          color: style.colour("text"),
          font,
          usePointStyle: true,
          boxHeight: 7,
          generateLabels: legendEntries,
          filter: (/** @type {Json} */ { datasetIndex }) => !series[datasetIndex]?.inline,
        },
      },
      tooltip: {
        bodyFont: font,
        displayColors: !heat,
        filter: (/** @type {Json} */ { datasetIndex }) => !series[datasetIndex].ringed,
        callbacks: {
          title: () => "",
          label: (/** @type {Json} */ item) => tooltipText(figure, item.dataset.label, item.raw),
        },
      },
    },
  };
  const datasets = series.map((one) => dataset(one, style));
  return { type: "scatter", data: { datasets }, options, plugins: [ANNOTATIONS] };
}

/** @param {Figure} figure */
export function hasLegend({ series, y, heat }) {
  return !heat && series.some(({ label }) => label !== y.title);
}
