const h = 25 / 65;
const onCircle = (radius, degrees) =>
  [Math.cos, Math.sin].map((f) => radius * f((degrees * Math.PI) / 180));
const distance = ([x, y], [u, v]) => Math.hypot(x - u, y - v);
const K = (P, Q) => Math.exp(-Math.sqrt(0.076875) * distance(P, Q)) / Math.sqrt(distance(P, Q) + h);

/** Fluorescence tomography of a 25 mm disc with two inclusions: 18 sources, each with 37 detectors. */
export function fluorescence() {
  const pixels = [];
  for (let a = -33; a <= 33; a++)
    for (let b = -33; b <= 33; b++)
      if (Math.hypot(a * h, b * h) < 12.5) pixels.push([a * h, b * h]);
  const matrix = Array.from({ length: 18 * 37 }, (_, i) => {
    const angle = 20 * Math.floor(i / 37);
    const [source, detector] = [onCircle(11.5, angle), onCircle(12.5, angle + 90 + 5 * (i % 37))];
    return pixels.map(
      (pixel) => (h * h * K(source, pixel) * K(detector, pixel)) / K(source, detector),
    );
  });
  const truth = pixels.map(([x, y]) => Number(distance([x, Math.abs(y)], [8.125, 2.25]) <= 1));
  const target = matrix.map((row, i) => {
    const clean = row.reduce((sum, value, j) => sum + value * truth[j], 0);
    return clean * (1 + 0.01 * Math.SQRT2 * Math.sin((i + 1) ** 2));
  });
  return { matrix, target, truth };
}
