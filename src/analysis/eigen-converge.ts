import type { Order } from "../fem/shapes.js";
import type { Domain } from "../mesh/domain.js";
import type { Accuracy } from "../model/model.js";
import { COARSEST, ERROR_PER_DIFFERENCE, FINEST, refinedGrowth } from "./accuracy.js";
import { TooLarge } from "./budget.js";
import { type Run, type RunOptions, within } from "./run.js";

/** Options of both kinds of eigenproblem. */
export interface RefinementOptions extends RunOptions {
  /** Default: the model's. */
  accuracy?: Accuracy;
  /** Mesh the whole model. Its half finds only the fields that are even in y, as the line's main mode is. */
  whole?: boolean;
  /** Seconds within which refinement should end. Default: 600. The first mesh is always solved. */
  timeLimit?: number;
  /** Bytes. Default: four fifths of the free memory. */
  memoryLimit?: number;
}

export interface Refinement<Answer> {
  domain: (growth: number) => Domain;
  solve: (run: Run, domain: Domain, order: Order) => Promise<Answer>;
  /** The error of each item of an answer: `share` of its difference from the order below, and the iteration's own. */
  errors: (fine: Answer, rough: Answer, share: number) => number[];
  target: number;
  /** Whether second order may be enough. */
  draft: boolean;
  timeLimit?: number;
}

export interface Refined<Answer> {
  answer: Answer;
  errors: number[];
  /** Why the target was missed, if it was. */
  shortfall?: string;
}

/** From this error in S up, an accuracy is a draft. */
export const DRAFT = 0.05;
/** Time grows about as this power of the number of cells. */
const TIME_EXPONENT = 1.4;

/** Raises the order, and then refines the mesh, until the errors meet the target or the budget ends. */
export async function refineUntil<Answer>(run: Run, task: Refinement<Answer>): Promise<Refined<Answer>> {
  const { target, timeLimit = 600 } = task;
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  let growth = COARSEST;
  let domain = task.domain(growth);
  let order: 2 | 3 = task.draft ? 2 : 3;
  let best: Refined<Answer> | undefined;
  let below: Answer | undefined;
  try {
    for (let pass = 1; ; pass++) {
      const began = seconds();
      const part = within(run, 0, 1, pass > 1 ? `pass ${pass}, ` : "");
      const answer = await task.solve(within(part, 0, 0.75), domain, order);
      below ??= await task.solve(within(part, 0.75, 1, "error estimate: "), domain, order === 3 ? 2 : 1);
      best = { answer, errors: task.errors(answer, below, ERROR_PER_DIFFERENCE[order]) };
      const error = best.errors.reduce((a, b) => Math.max(a, b), 0);
      if (error <= target) return best;
      below = order === 2 ? answer : undefined;
      if (order === 2) {
        order = 3;
        continue;
      }
      if (growth === FINEST) return { ...best, shortfall: "the mesh is as fine as it gets" };
      growth = refinedGrowth(growth, error, target);
      const cells = domain.mesh.regions.length;
      domain = task.domain(growth);
      if (domain.mesh.regions.length === cells) return { ...best, shortfall: "the mesh cannot be refined" };
      const needed = (seconds() - began) * (domain.mesh.regions.length / cells) ** TIME_EXPONENT;
      if (seconds() + needed > timeLimit) {
        const shortfall = `a finer mesh would take about ${Math.ceil(needed)} s more. Allow that with --time-limit`;
        return { ...best, shortfall };
      }
    }
  } catch (error) {
    if (best && run.signal?.aborted) return { ...best, shortfall: "the run was cancelled" };
    if (best && error instanceof TooLarge) return { ...best, shortfall: "a finer mesh would not fit in memory" };
    throw error;
  }
}
