import type { Complex } from "../common/complex.js";
import { type OperatingPoint, weightAt } from "../fem/media.js";
import type { CompressedMatrix, Engine } from "../linalg/index.js";
import type { ModePair } from "./line-model.js";
import { sumTerms } from "./line-system.js";
import { incoming, scatter, sourceOf } from "./port-waves.js";
import type { Problem } from "./problem.js";
import { type ComplexBlock, sideBySide, toComplex, zeros } from "./vectors.js";
import type { VolumeSystem } from "./volume-system.js";

export const matrixAt = ({ pattern, terms }: VolumeSystem, point: OperatingPoint): CompressedMatrix =>
  sumTerms(pattern, terms, ({ weight }) => weightAt(weight, point));

export const isSymmetric = ({ terms }: VolumeSystem): boolean => terms.every(({ symmetry }) => symmetry > 0);

/** The source of each port over all unknowns. */
export function fullSources({ system, couplings }: Problem, point: OperatingPoint, modes: readonly ModePair[]): ComplexBlock[] {
  return couplings.map(({ terms, sources, normal, rows }, k) => {
    const { re, im } = sourceOf(terms, sources, point, incoming(normal, modes[k]), "field");
    const source = zeros(system.pattern.size);
    rows.forEach((row, i) => {
      source.re[row] = re[i];
      source.im[row] = im[i];
    });
    return source;
  });
}

/** The modal S at one operating point from a factorisation of its own, and the backward error of that solve. */
export async function solveDirect(
  engine: Engine,
  problem: Problem,
  point: OperatingPoint,
  modes: readonly ModePair[],
): Promise<{ s: Complex[][]; residual: number }> {
  const { system, analysis, couplings } = problem;
  const factor = await engine.factor(analysis, matrixAt(system, point), { symmetric: isSymmetric(system) });
  try {
    const { solution, residual } = await factor.solve(sideBySide(fullSources(problem, point, modes)));
    const { re, im, rows: size } = toComplex(solution);
    const { s } = scatter(couplings, modes, point, (i, k) => {
      const pick = (values: Float64Array): Float64Array =>
        Float64Array.from(couplings[i].rows, (row) => values[row + k * size]);
      return { rows: couplings[i].rows.length, columns: 1, re: pick(re), im: pick(im) };
    });
    return { s, residual };
  } finally {
    factor.release();
  }
}
