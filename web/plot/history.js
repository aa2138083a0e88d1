// The figure of the cascade: each level's residuals, one level after the other.
import { decimate } from "./decimate.js";

const MOST_POINTS = 1000;
const LEAST_PER_LEVEL = 20;
const CURVES = [
  { key: "residual", label: "Residual", index: 0 },
  { key: "threshold", label: "Threshold", index: 1, dashed: true, plain: true },
  { key: "error_u", label: "Velocity error", index: 2 },
  { key: "error_p", label: "Pressure error", index: 3 },
];

/** @param {Row[]} steps @returns {import("./plot.js").Figure} */
export function historyFigure(steps) {
  /** @type {{from: number, to: number, label: string, steps: Row[]}[]} */
  const bands = [];
  for (const step of steps) {
    if (bands.at(-1)?.steps[0].level !== step.level) {
      const from = bands.at(-1)?.to ?? 0;
      bands.push({ from, to: from, label: `level ${step.level}`, steps: [] });
    }
    const band = bands[bands.length - 1];
    band.steps.push(step);
    band.to = band.from + Math.max(step.iteration, 1);
  }
  const series = CURVES.map(({ key, ...style }) => ({
    ...style,
    points: bands.flatMap((band) => {
      const points = band.steps
        .filter((step) => step[key] != null)
        .map((step) => ({ x: band.from + step.iteration, y: step[key] }));
      const share = Math.max((MOST_POINTS * points.length) / steps.length, LEAST_PER_LEVEL);
      return [...decimate(points, share), { x: band.to, y: NaN }];
    }),
  }));
  return {
    x: { title: "Steps, over all levels", whole: true },
    y: { title: steps.some((step) => step.error_p != null) ? "Norm" : "Residual", log: true },
    series,
    bands,
  };
}
