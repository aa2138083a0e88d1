// Thins a long line without hiding its spikes.

/**
 * Keeps the ends, and the lowest and highest point of each stretch: about `most` in all.
 *
 * @param {Point[]} points
 *
 * @param {number} most
 */
export function decimate(points, most) {
  if (points.length <= most) return points;
  const stride = Math.ceil((2 * points.length) / most);
  const kept = new Set([0, points.length - 1]);
  for (let start = 0; start < points.length; start += stride) {
    let [low, high] = [start, start];
    for (let i = start; i < Math.min(start + stride, points.length); i++) {
      if (points[i].y < points[low].y) low = i;
      if (points[i].y > points[high].y) high = i;
    }
    kept.add(low).add(high);
  }
  return [...kept].sort((a, b) => a - b).map((i) => points[i]);
}
