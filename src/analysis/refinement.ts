import { TooLarge } from "../common/errors.js";
import type { Pieced } from "../geometry/pieces.js";
import type { Domain } from "../mesh/domain.js";
import { COARSEST, FINEST, refinedGrowth } from "./accuracy.js";
import { type Run, within } from "./run.js";

/** One domain solved with one order. */
export interface Pass {
  /** The largest of its error estimates. */
  error: number;
  /** Why no further pass would help, if none would. */
  hopeless?: string;
}

export interface RefinementPlan<P extends Pass, D> {
  /** The domain meshed with a growth; or one mesh that cannot be refined. */
  domain: D | ((growth: number) => D);
  /** `below` is the pass with the order below on the same domain, if there was one. */
  solve(run: Run, domain: D, order: 2 | 3, below?: P): Promise<P>;
  /** Of the first pass. */
  order: 2 | 3;
  growth?: number;
  target: number;
  /** No pass starts that is expected to end later than this many seconds after the first began. Default: 600. */
  timeLimit?: number;
}

const cellsOf = (domain: Domain | Pieced<Domain>): number =>
  ("pieces" in domain ? domain.pieces : [domain]).reduce((sum, { mesh }) => sum + mesh.regions.length, 0);

/** Time grows about as this power of the number of cells. */
const TIME_EXPONENT = 1.4;

/**
 * Raises the order, and then refines the mesh, until the error meets the target or the budget ends. Gives the last
 * whole pass, and why it missed the target if it did. A fault or a cancellation in the first pass is thrown.
 */
export async function refine<P extends Pass, D extends Domain | Pieced<Domain> = Domain>(
  run: Run,
  plan: RefinementPlan<P, D>,
): Promise<{ best: P; shortfall?: string }> {
  const { target, timeLimit = 600 } = plan;
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  let { order, growth = COARSEST } = plan;
  let best: P | undefined;
  let below: P | undefined;
  try {
    await run.report("meshing", 0);
    let domain = typeof plan.domain === "function" ? plan.domain(growth) : plan.domain;
    for (let count = 1; ; count++) {
      const began = seconds();
      best = await plan.solve(within(run, 0, 1, count > 1 ? `pass ${count}, ` : ""), domain, order, below);
      if (best.error <= target) return { best };
      if (best.hopeless) return { best, shortfall: best.hopeless };
      below = order === 2 ? best : undefined;
      order = 3;
      if (below) continue;
      if (growth <= FINEST) return { best, shortfall: "the mesh is as fine as it gets" };
      const cells = cellsOf(domain);
      growth = refinedGrowth(growth, best.error, target);
      if (typeof plan.domain !== "function") return { best, shortfall: "the mesh is given. Refine it" };
      domain = plan.domain(growth);
      const needed = (seconds() - began) * (cellsOf(domain) / cells) ** TIME_EXPONENT;
      if (seconds() + needed > timeLimit) {
        return {
          best,
          shortfall: `a finer mesh would take about ${Math.ceil(needed)} s more. Allow that with --time-limit`,
        };
      }
    }
  } catch (error) {
    if (best && run.signal?.aborted) return { best, shortfall: CANCELLED };
    if (best && error instanceof TooLarge)
      return { best, shortfall: "a finer mesh would not fit in the memory allowed" };
    throw error;
  }
}

export const CANCELLED = "the run was cancelled";
