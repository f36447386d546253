// An answer for the metal's R and L that shares nothing with the closed forms: the cross-section cut into filaments.
import { add, type Complex, div, mul, ONE, sub, ZERO } from "../../src/common/complex.js";
import { MU0 } from "../../src/common/constants.js";

interface Cell {
  y: [number, number];
  z: [number, number];
}

/** Intervals that shrink towards both ends as a cosine does, twice over. */
function graded(from: number, to: number, count: number): [number, number][] {
  const ease = (u: number): number => (1 - Math.cos(Math.PI * u)) / 2;
  const at = (i: number): number => from + (to - from) * ease(ease(i / count));
  return Array.from({ length: count }, (_, i) => [at(i), at(i + 1)]);
}

/** The mean of ln(distance) between two rectangles. */
function meanLog(p: Cell, q: Cell): number {
  const sizes = [p.y, p.z, q.y, q.z].map(([from, to]) => to - from);
  const between = Math.hypot(p.y[0] + p.y[1] - q.y[0] - q.y[1], p.z[0] + p.z[1] - q.z[0] - q.z[1]) / 2;
  if (between > 6 * Math.max(...sizes)) return Math.log(between);
  // Shrinking one rectangle to a point keeps the digits where the two differ much in size.
  const [small, large] = sizes[0] < sizes[2] ? [p, q] : [q, p];
  if (between > 100 * (small.y[1] - small.y[0]) && between > 20 * sizes[1]) {
    const [y0, z0] = [(small.y[0] + small.y[1]) / 2, (small.z[0] + small.z[1]) / 2];
    const offset = (large.z[0] + large.z[1]) / 2 - z0 || 1e-12;
    const once = (u: number): number => u * Math.log(Math.hypot(u, offset)) - u + offset * Math.atan(u / offset);
    return (once(large.y[1] - y0) - once(large.y[0] - y0)) / (large.y[1] - large.y[0]);
  }
  const fourfold = (y: number, z: number): number => {
    const square = y * y + z * z;
    if (square === 0) return 0;
    const angles = y * z === 0 ? 0 : y ** 3 * z * Math.atan(z / y) + y * z ** 3 * Math.atan(y / z);
    return ((6 * y * y * z * z - y ** 4 - z ** 4) * Math.log(square)) / 48 + angles / 6 - (25 * y * y * z * z) / 48;
  };
  let sum = 0;
  for (let corner = 0; corner < 16; corner++) {
    const [i, j, k, l] = [0, 1, 2, 3].map((bit) => (corner >> bit) & 1);
    sum += (-1) ** (i + j + k + l) * fourfold(p.y[i] - q.y[j], p.z[k] - q.z[l]);
  }
  return sum / sizes.reduce((product, size) => product * size);
}

/** R + jωL per metre of a free line with finite grounds. Sizes are in µm. */
export function filamentImpedance(
  line: { width: number; slot: number; ground: number; thickness: number },
  conductivity: number,
  frequency: number,
): Complex {
  const { width, slot, ground, thickness } = line;
  const layers = graded(-thickness / 2, thickness / 2, 8).slice(4);
  const cut = (spans: [number, number][]): Cell[] => spans.flatMap((y) => layers.map((z) => ({ y, z })));
  const strip = cut(graded(-width / 2, width / 2, 20).slice(10));
  const cells = [...strip, ...cut(graded(width / 2 + slot, width / 2 + slot + ground, 20))];
  const flip = ([from, to]: [number, number]): [number, number] => [-to, -from];
  const images = ({ y, z }: Cell): Cell[] => [y, flip(y)].flatMap((u) => [z, flip(z)].map((v) => ({ y: u, z: v })));

  // One row per cell of a quarter of the line; the last two columns put 1 V/m on the strip and on the grounds.
  const rows = cells.map((p, i): Complex[] => [
    ...cells.map((q, j): Complex => {
      const area = (p.y[1] - p.y[0]) * (p.z[1] - p.z[0]) * 1e-12;
      const flux = images(q).reduce((sum, image) => sum - meanLog(p, image), 0);
      return [i === j ? 1 / (conductivity * area) : 0, frequency * MU0 * flux];
    }),
    i < strip.length ? ONE : ZERO,
    i < strip.length ? ZERO : ONE,
  ]);
  const size = cells.length;
  for (let k = 0; k < size; k++) {
    const pivot = rows[k][k];
    rows[k] = rows[k].map((entry) => div(entry, pivot));
    for (let i = 0; i < size; i++) {
      const factor = rows[i][k];
      if (i !== k) for (let j = k; j < size + 2; j++) rows[i][j] = sub(rows[i][j], mul(factor, rows[k][j]));
    }
  }
  const current = (from: number, to: number, drive: number): Complex =>
    rows.slice(from, to).reduce((sum, row) => add(sum, mul([4, 0], row[size + drive])), ZERO);
  const [yss, ysg, ygg] = [current(0, strip.length, 0), current(0, strip.length, 1), current(strip.length, size, 1)];
  return div(add(add(yss, ygg), add(ysg, ysg)), sub(mul(yss, ygg), mul(ysg, ysg)));
}
