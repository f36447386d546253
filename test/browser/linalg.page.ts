import { createEngine } from "../../src/linalg/index.js";
import { gridPattern, randomBlock, randomMatrix } from "../linalg/support.js";

export interface Outcome {
  threads: number;
  residual: number;
  values: number[];
}

/** Solves a seeded complex system that is large enough for the workers. */
export default async function solveGrid(threads: number): Promise<Outcome> {
  const engine = await createEngine({ threads });
  try {
    const matrix = randomMatrix(gridPattern(16, 15, 14, 3), { complex: true, symmetric: true });
    const factor = await engine.factor(await engine.analyse(matrix.pattern), matrix, {
      symmetric: true,
      precision: "single",
    });
    const { solution, residual } = await factor.solve(randomBlock(matrix.pattern.size, 1, true));
    return { threads: engine.threads, residual, values: [...solution.re, ...(solution.im ?? [])] };
  } finally {
    await engine.close();
  }
}
