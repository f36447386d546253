import { afterAll, describe, expect, it } from "vitest";
import { analyse, createEngine } from "../../src/linalg/index.js";
import { distance, gridPattern, KINDS, randomBlock, randomMatrix, sparseProduct } from "./support.js";

const engine = await createEngine({ threads: 2 });
afterAll(() => engine.close());

const small = analyse(gridPattern(7, 6, 5, 3));
const large = analyse(gridPattern(16, 15, 14, 3));

describe.each(KINDS)("complex: $complex, symmetric: $symmetric", (kind) => {
  it.each([
    ["double", 1e-13],
    ["single", 1e-5],
  ] as const)("substitutes to %s precision", async (precision, tolerance) => {
    for (const analysis of [small, large]) {
      const matrix = randomMatrix(analysis.pattern, kind);
      const factor = await engine.factor(analysis, matrix, { ...kind, precision });
      for (const [columns, complex, transpose] of [
        [1, false, false],
        [5, true, true],
      ] as const) {
        const x = randomBlock(analysis.pattern.size, columns, complex);
        const rhs = sparseProduct(matrix, x, transpose);
        expect(distance(await factor.apply(rhs, { transpose }), x)).toBeLessThan(tolerance);
        const { solution, residual } = await factor.solve(rhs, { transpose });
        expect(distance(solution, x)).toBeLessThan(1e-13);
        expect(residual).toBeLessThan(1e-15);
      }
      expect(factor.precision).toBe(precision);
    }
  });
});
