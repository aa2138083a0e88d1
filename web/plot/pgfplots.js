// A figure as a picture for LaTeX's pgfplots, with its data in tables that keep every digit.
import { latexText } from "../lib/latex.js";
import { markedTicks } from "./axes.js";
import { hasLegend, lookOf, paperStyle } from "./drawing.js";

/** @type {Record<string, string>} */
const MARKS = { circle: "*", rect: "square*", triangle: "triangle*", rectRot: "diamond*" };

/** @typedef {import("./plot.js").Figure} Figure */

/** @param {string[]} heads @param {number[][]} rows */
function table(heads, rows) {
  const lines = [heads, ...rows.map((row) => row.map((value) => (isNaN(value) ? "nan" : value)))];
  return `{\n${lines.map((line) => `  ${line.join(" ")}\n`).join("")}}`;
}

/** @param {"x" | "y"} name @param {import("./axes.js").Axis} axis */
function axisOptions(name, axis) {
  const ticks = axis.marks && [...markedTicks(axis.marks)];
  return [
    `${name}label={${latexText(axis.title)}}`,
    axis.log && `${name}mode=log`,
    axis.reverse && `${name} dir=reverse`,
    axis.fromZero && `${name}min=0`,
    ticks && `${name}tick={${ticks.map(([value]) => value)}}`,
    ticks && `${name}ticklabels={${ticks.map(([, label]) => `{${latexText(label)}}`)}}`,
    ticks && `scaled ${name} ticks=false`,
  ];
}

/** @param {import("./plot.js").Series} series @param {boolean} named in the legend */
function linePlot(series, named) {
  const { label, points, dashed, unjoined, ringed, faint, inline } = series;
  const { hue, marker } = lookOf(series);
  const [red, green, blue] = paperStyle().colour(hue).match(/\d+/g) ?? [];
  const hasBars = points.some(({ error }) => error);
  const options = [
    `color={rgb,255:red,${red};green,${green};blue,${blue}}`,
    faint || ringed ? "thin" : "thick",
    dashed && "dashed",
    unjoined && "only marks",
    ringed ? "mark=o, mark size=4pt" : `mark=${marker ? MARKS[marker] : "none"}`,
    marker && "mark options=solid",
    (inline || !named) && "forget plot",
    hasBars && "error bars/.cd, y dir=both, y explicit",
  ];
  const rows = points.map(({ x, y, error }) => (hasBars ? [x, y, error ?? 0] : [x, y]));
  return [
    `\\addplot[${options.filter(Boolean).join(", ")}]\n`,
    hasBars
      ? `table[y error=error] ${table(["x", "y", "error"], rows)}`
      : `table ${table(["x", "y"], rows)}`,
    inline ? ` node[midway, sloped, ${inline}] {${latexText(label)}};\n` : ";\n",
    named && !inline ? `\\addlegendentry{${latexText(label)}}\n` : "",
  ].join("");
}

/**
 * A matrix plot needs every cell, row by row.
 *
 * @param {Figure} figure
 */
function matrixPlot({ x, y, heat, series }) {
  const [columns, lines] = [x.marks?.size ?? 0, y.marks?.size ?? 0];
  const rows = Array.from({ length: columns * lines }, (_, i) => [
    i % columns,
    Math.floor(i / columns),
    NaN,
  ]);
  for (const cell of series[0].points) rows[cell.y * columns + cell.x][2] = cell.value ?? NaN;
  const meta = heat?.log ? "log10(\\thisrow{value})" : "\\thisrow{value}";
  return (
    `\\addplot[matrix plot*, mesh/cols=${columns}, point meta=explicit]\n` +
    `table[meta expr={${meta}}] ${table(["x", "y", "value"], rows)};\n`
  );
}

/** @param {Figure} figure */
function decorations(figure) {
  const { heat, bands = [] } = figure;
  if (heat) {
    const title = `${heat.log ? "$\\log_{10}$ " : ""}${latexText(heat.title)}`;
    return [
      "enlargelimits=false, colormap/viridis",
      `colorbar, colorbar style={ylabel={${title}}}`,
    ];
  }
  const starts = bands.map(({ from }) => from);
  const names = bands.map(({ label }) => `{${label.replace(/\D+/, "")}}`);
  return [
    "tick label style={/pgf/number format/precision=8}",
    "grid=major, grid style={black!10}, unbounded coords=jump",
    hasLegend(figure) && "legend pos=outer north east, legend cell align=left",
    bands.length > 0 &&
      `extra x ticks={${starts}}, extra x tick labels={${names}},\n` +
        "  extra x tick style={ticklabel pos=upper, grid style={black!40}}",
  ];
}

/** @param {Figure} figure */
export function pgfplotsSource(figure) {
  const options = [
    ...axisOptions("x", figure.x),
    ...axisOptions("y", figure.y),
    ...decorations(figure),
  ];
  const backdropFirst = figure.series.toSorted((a, b) => Number(!a.faint) - Number(!b.faint));
  const doubted = figure.series.flatMap(({ points }) => points).filter(({ flagged }) => flagged);
  return [
    "% \\input this file after \\usepackage{pgfplots} and \\pgfplotsset{compat=1.16}.\n",
    ...new Set(doubted.map(({ label = "" }) => `% May be wrong: ${latexText(label)}\n`)),
    "\\begin{tikzpicture}\n",
    `\\begin{axis}[\n  ${options.filter(Boolean).join(",\n  ")}]\n`,
    ...(figure.heat
      ? [matrixPlot(figure)]
      : backdropFirst.map((series) => linePlot(series, hasLegend(figure)))),
    "\\end{axis}\n\\end{tikzpicture}\n",
  ].join("");
}
