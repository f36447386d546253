import type { Block } from "../linalg/index.js";
import { innerProducts, product } from "../linalg/index.js";
import { isSymmetric, type Sample, solveDirect } from "./direct.js";
import type { Problem } from "./problem.js";
import { type Reduction, reduce } from "./reduce.js";
import { type ReducedModel, restrict, solveReduced } from "./reduced-model.js";
import { type Run, within } from "./run.js";
import { spread } from "./sampling.js";
import { orthonormalising } from "./subspace.js";
import { columnsOf, normalised, realBlock, realColumns } from "./vectors.js";

/** One problem solved at all its points. */
export interface Sweep {
  /** By point. A cancelled sweep lacks those that were not finished. */
  samples: (Sample | undefined)[];
  /** Of a finished reduced sweep: its model, and a function that forms the model's fields on the mesh. */
  reduced?: { model: ReducedModel; fields: () => Float32Array };
}

export interface SweepOptions {
  /** Factorise at every point rather than reduce. */
  direct: boolean;
  /** The error in S allowed to the reduced model. */
  tolerance: number;
}

/** The essentials may miss the tolerance by this factor at a point before that point joins those that they span. */
const SLACK = 2;
/** At most so many join at a time. */
const MOST_JOINING = 60;

/**
 * Most of a basis is scaffolding: steps on the way to the solutions. This keeps the span of the solutions themselves,
 * which makes the model quicker and the stored fields smaller. With few points it would lose the range between them.
 */
function essentials({ model, samples }: Reduction, negligible: number): Block {
  const states = [...samples.values()].flatMap((sample) => sample.states);
  if (states.length < model.size) {
    const identity = realBlock(model.size, model.size);
    for (let i = 0; i < model.size; i++) identity.re[i + i * model.size] = 1;
    return identity;
  }
  const snapshots = realColumns(states.map(normalised));
  return product(snapshots, orthonormalising(innerProducts(snapshots, snapshots), negligible));
}

const FIELDS_AT_ONCE = 16;

function meshFields({ basis }: Reduction, combinations: Block, rows: number): Float32Array {
  const fields = new Float32Array(rows * combinations.columns);
  for (let from = 0; from < combinations.columns; from += FIELDS_AT_ONCE) {
    const block = basis.combine(columnsOf(combinations, from, Math.min(from + FIELDS_AT_ONCE, combinations.columns)));
    for (let j = 0; j < block.columns; j++) fields.set(columnsOf(block, j).re.subarray(0, rows), (from + j) * rows);
  }
  return fields;
}

/** Fills in the samples as they become good enough. */
async function reducedSweep(
  run: Run,
  problem: Problem,
  tolerance: number,
  samples: Sweep["samples"],
): Promise<Sweep["reduced"]> {
  const { points } = problem;
  const growing = points.length > 1000 ? 0.7 : 0.95;
  // What is dropped changes S by its square only if the solutions are their own adjoints.
  const negligible = isSymmetric(problem.system) ? Math.sqrt(tolerance) / 30 : tolerance / 2;
  const joined = new Set<number>();
  let reduced: Sweep["reduced"];
  await reduce(within(run, 0, growing), problem, tolerance, async (reduction, final) => {
    if (!final) {
      for (const [i, sample] of reduced ? [] : reduction.samples) if (sample.error <= tolerance) samples[i] = sample;
      return [];
    }
    const combinations = essentials(reduction, negligible);
    const model = restrict(reduction.model, combinations);
    const fails = (i: number): boolean => !((samples[i]?.error ?? Infinity) <= SLACK * tolerance);
    for (const i of [...points.keys()].filter((index) => !reduced || fails(index))) {
      await run.report("evaluating", growing + ((1 - growing) * i) / points.length);
      samples[i] = solveReduced(model, points[i], samples[i]?.ports ?? reduction.samples.get(i)?.ports);
    }
    reduced = { model, fields: () => meshFields(reduction, combinations, problem.system.space.size) };
    const failing = [...points.keys()].filter((i) => fails(i) && !joined.has(i) && !reduction.samples.has(i));
    const joining = spread(failing.length, MOST_JOINING).map((k) => failing[k]);
    for (const i of joining) joined.add(i);
    return joining;
  });
  return reduced;
}

export async function sweep(run: Run, problem: Problem, { direct, tolerance }: SweepOptions): Promise<Sweep> {
  const { points } = problem;
  const samples: Sweep["samples"] = points.map(() => undefined);
  try {
    if (!direct) return { samples, reduced: await reducedSweep(run, problem, tolerance, samples) };
    for (const [i, point] of points.entries()) {
      await run.report(`point ${i + 1} of ${points.length}`, i / points.length);
      samples[i] = await solveDirect(run, problem, point);
    }
    return { samples };
  } catch (error) {
    if (run.signal?.aborted) return { samples };
    throw error;
  }
}
