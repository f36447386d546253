import { allocateShared } from "../platform/memory.js";
import { checkBlock } from "./dense/block.js";
import type { Analysis } from "./sparse/analysis.js";
import { runTask } from "./sparse/eliminate.js";
import { arithmeticOf } from "./sparse/layout.js";
import { refine } from "./sparse/refine.js";
import { equilibrate, gatherValues } from "./sparse/scaling.js";
import { Schedule } from "./sparse/schedule.js";
import { createStore, growStore } from "./sparse/store.js";
import { substitute } from "./sparse/substitute.js";
import type { CompressedMatrix, Factor, FactorOptions } from "./types.js";

export interface Engine {
  readonly threads: number;
  factor(analysis: Analysis, matrix: CompressedMatrix, options: FactorOptions): Promise<Factor>;
  close(): Promise<void>;
}

export async function createEngine(options: { threads?: number } = {}): Promise<Engine> {
  return { threads: options.threads ?? 1, factor, close: async () => {} };
}

async function factor(analysis: Analysis, matrix: CompressedMatrix, options: FactorOptions): Promise<Factor> {
  const arithmetic = arithmeticOf({ ...options, complex: matrix.im !== undefined });
  const scaling = equilibrate(matrix, options.symmetric);
  const values = gatherValues(analysis, matrix, scaling, arithmetic);
  const panels = values.map(() => createStore(analysis.factorEntries * arithmetic.entrySize));
  const contributions = createStore(0, 2 ** 24);
  const finished = new Int32Array(allocateShared(4 * analysis.tree.parent.length));
  const schedule = new Schedule(analysis.jobs, arithmetic.sides * arithmetic.entrySize);
  for (let next = schedule.next(); next; next = schedule.next()) {
    options.signal?.throwIfAborted();
    growStore(contributions, schedule.arena.peak);
    runTask({ ...arithmetic, tree: analysis.tree, values, panels, contributions, finished }, next.task);
    schedule.finish(next);
    options.onProgress?.(Math.min(1, schedule.progress));
  }
  const factors = { ...arithmetic, analysis, scaling, panels };
  const apply: Factor["apply"] = async (rhs, how) => {
    checkBlock(rhs, analysis.pattern.size, "the right-hand side");
    return substitute(factors, rhs, how?.transpose ?? false);
  };
  return {
    bytes: analysis.factorEntries * arithmetic.entrySize * arithmetic.sides,
    precision: arithmetic.precision,
    apply,
    solve: (rhs, how) => refine(matrix, scaling, rhs, how?.transpose ?? false, (block) => apply(block, how)),
    release: () => void panels.splice(0),
  };
}
