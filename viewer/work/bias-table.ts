// Curves at any bias, from whole curves at some biases. A slider cannot wait for every frequency to be evaluated.
import { abs, type Complex, sub } from "../../src/common/complex.js";

/** `values[frequency][curve]` at one bias. */
export interface Row {
  bias: number;
  values: Complex[][];
}

/** Rows that an interpolation passes through. */
const STENCIL = 6;
/** How well a row must follow from the others. Leaving it out doubles the gap, so the error between rows is far less. */
const TOLERANCE = 0.01;
/** A gap is not halved below this share of the range. */
const NARROWEST = 1 / 100;

/** Lagrange's polynomial through the rows nearest to a bias. */
export function interpolateRows(rows: Row[], bias: number): Complex[][] {
  const next = rows.findIndex((row) => row.bias >= bias);
  const first = Math.max(0, Math.min(rows.length - STENCIL, next - STENCIL / 2));
  const near = rows.slice(first, first + STENCIL);
  const weights = near.map((row) =>
    near.reduce(
      (weight, other) => (other === row ? weight : (weight * (bias - other.bias)) / (row.bias - other.bias)),
      1,
    ),
  );
  return near[0].values.map((curves, f) =>
    curves.map((_, k): Complex => {
      let re = 0;
      let im = 0;
      for (let i = 0; i < near.length; i++) {
        re += weights[i] * near[i].values[f][k][0];
        im += weights[i] * near[i].values[f][k][1];
      }
      return [re, im];
    }),
  );
}

/** Per gap between ascending rows, whether the inner rows at its ends follow from the others. */
export function trustedGaps(rows: Row[]): boolean[] {
  const follows = rows.map((row, i) => {
    if (i === 0 || i === rows.length - 1) return rows.length > 2;
    const guess = interpolateRows(rows.toSpliced(i, 1), row.bias);
    return guess.every((curves, f) => curves.every((value, k) => abs(sub(value, row.values[f][k])) < TOLERANCE));
  });
  return rows.slice(1).map((_, gap) => follows[gap] && follows[gap + 1]);
}

/** The middle of the widest gap that cannot be trusted yet; undefined once the table is done. */
export function nextBias(rows: Row[], trusted: boolean[]): number | undefined {
  const width = (gap: number): number => rows[gap + 1].bias - rows[gap].bias;
  const least = NARROWEST * (rows[rows.length - 1].bias - rows[0].bias);
  const [gap] = [...trusted.keys()]
    .filter((i) => !trusted[i] && width(i) > 2 * least)
    .sort((a, b) => width(b) - width(a));
  return gap === undefined ? undefined : rows[gap].bias + width(gap) / 2;
}
