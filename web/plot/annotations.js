// What is painted on a chart beside its lines: the ground, bands, error bars and lines' own labels.

const CAP = 3.5;

/**
 * @typedef {import("chart.js").Chart} Chart
 * @typedef {{figure: import("./plot.js").Figure, style: import("./drawing.js").Style}} Subject
 */

/** @param {Chart} chart @param {Subject} subject */
export function paintBehind({ ctx, chartArea: area, scales, width, height }, { figure, style }) {
  ctx.save();
  ctx.fillStyle = style.colour("card");
  ctx.fillRect(0, 0, width, height);
  ctx.font = `12px ${style.family}`;
  ctx.textAlign = "center";
  figure.bands?.forEach(({ from, to, label }, i) => {
    const [left, right] = [from, to].map((x) => scales.x.getPixelForValue(x));
    ctx.fillStyle = style.colour("sunken");
    if (i % 2 === 0) ctx.fillRect(left, area.top, right - left, area.height);
    const fitting = [label, label.replace(/\D+/, "")].find(
      (text) => ctx.measureText(text).width + 6 < right - left,
    );
    ctx.fillStyle = style.ink;
    ctx.fillText(fitting ?? "", (left + right) / 2, area.top - 6);
  });
  ctx.restore();
}

/**
 * On a logarithmic axis, a bar that reaches zero runs down to the edge.
 *
 * @param {Chart} chart
 *
 * @param {Subject} subject
 */
export function paintErrorBars(chart, { figure }) {
  const { ctx, scales } = chart;
  ctx.save();
  ctx.lineWidth = 1.2;
  figure.series.forEach(({ points }, i) => {
    if (!chart.isDatasetVisible(i)) return;
    ctx.strokeStyle = String(chart.data.datasets[i].borderColor);
    ctx.beginPath();
    for (const { x, y, error } of points) {
      if (!error) continue;
      const across = scales.x.getPixelForValue(x);
      const ends = [Math.max(y - error, scales.y.min), y + error].map((end) =>
        scales.y.getPixelForValue(end),
      );
      ctx.moveTo(across, ends[0]);
      ctx.lineTo(across, ends[1]);
      for (const end of ends) {
        ctx.moveTo(across - CAP, end);
        ctx.lineTo(across + CAP, end);
      }
    }
    ctx.stroke();
  });
  ctx.restore();
}

/** @param {Chart} chart @param {Subject} subject */
export function paintInlineLabels({ ctx, scales }, { figure, style }) {
  ctx.save();
  ctx.font = `13px ${style.family}`;
  ctx.fillStyle = style.ink;
  ctx.textAlign = "center";
  ctx.textBaseline = "alphabetic";
  for (const { label, points, inline } of figure.series.filter((one) => one.inline)) {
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
