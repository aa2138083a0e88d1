// Colours for the values of a field. Both ramps read the same with any kind of colour blindness.

const RISING = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"];
const DIVERGING = ["#1a5a9c", "#5ba3d0", "#c4dfee", "#f7f5f2", "#fbd3b4", "#e8895a", "#a8321c"];
const SHADES = 256;

/** @param {string[]} stops @returns {number[][]} red, green and blue of each shade */
function shadesOf(stops) {
  const rgb = stops.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  return Array.from({ length: SHADES }, (_, shade) => {
    const place = (shade / SHADES) * (stops.length - 1);
    const i = Math.floor(place);
    return rgb[i].map((value, channel) => value + (place - i) * (rgb[i + 1][channel] - value));
  });
}

export const RISING_SHADES = shadesOf(RISING);
export const DIVERGING_SHADES = shadesOf(DIVERGING);

/** @param {number} share of the way up the rising ramp */
export function risingShade(share) {
  return `rgb(${RISING_SHADES[Math.min(Math.floor(SHADES * share), SHADES - 1)].map(Math.round)})`;
}
