// Colours for the values of a field. Both ramps read the same with any kind of colour blindness.

const RISING = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"];
const DIVERGING = ["#1a5a9c", "#5ba3d0", "#c4dfee", "#f7f5f2", "#fbd3b4", "#e8895a", "#a8321c"];
const SHADES = 256;
/** The share of the picture at either end whose values may be off the scale. */
const TAIL = 0.01;
const SAMPLES = 20000;

/** @param {string[]} stops @returns {number[][]} red, green and blue of each shade */
function shadesOf(stops) {
  const rgb = stops.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  return Array.from({ length: SHADES }, (_, shade) => {
    const place = (shade / SHADES) * (stops.length - 1);
    const i = Math.floor(place);
    return rgb[i].map((value, channel) => value + (place - i) * (rgb[i + 1][channel] - value));
  });
}

const RISING_SHADES = shadesOf(RISING);

/** @param {number} share of the way up the rising ramp */
export function risingShade(share) {
  return `rgb(${RISING_SHADES[Math.min(Math.floor(SHADES * share), SHADES - 1)].map(Math.round)})`;
}

/**
 * A singularity would leave one colour for all the rest, so outliers are cut off.
 *
 * @param {Float32Array} raster
 *
 * @param {number[]} values at the vertices
 */
export function colourScale(raster, values) {
  const stride = Math.ceil(raster.length / SAMPLES) | 1;
  const sorted = raster.filter((value, i) => i % stride === 0 && !isNaN(value)).sort();
  const [low = 0, high = 0] = [TAIL, 1 - TAIL].map((q) => sorted[Math.floor(q * sorted.length)]);
  const known = values.filter(Number.isFinite);
  const least = known.reduce((a, b) => Math.min(a, b), low);
  const most = known.reduce((a, b) => Math.max(a, b), high);
  let min = high > low && low - least > high - low ? low : least;
  let max = high > low && most - high > high - low ? high : most;
  if (Math.abs(min) < TAIL * max) min = Math.min(min, 0);
  const diverges = Math.min(-min, max) > 0.2 * Math.max(-min, max);
  if (diverges) [min, max] = [Math.min(min, -max), Math.max(-min, max)];
  const shades = shadesOf(diverges ? DIVERGING : RISING);
  return {
    min,
    max,
    least,
    most,
    diverges,
    /** @param {number} value */
    rgb(value) {
      const shade = Math.floor(SHADES * (max > min ? (value - min) / (max - min) : 0));
      return shades[Math.min(Math.max(shade, 0), SHADES - 1)];
    },
  };
}
