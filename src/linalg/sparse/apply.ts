import { allocateShared } from "../../platform/index.js";
import { realColumns, zeroBlock } from "../dense/block.js";
import type { Team } from "../team.js";
import type { Block } from "../types.js";
import type { Factors } from "./factorise.js";
import { columnNorms } from "./refine.js";
import { powerOfTwo } from "./scaling.js";
import { sharedIntegers } from "./shared.js";
import { rowLength, runSubstitution, type Substitution } from "./substitute.js";

/** Real columns solved for at a time. More would be no faster, and the staging area grows with them. */
const BATCH = 32;

/** Shared memory for the vectors. One area serves all solves on a team, since they take turns. */
const stagingAreas = new WeakMap<Team, ArrayBufferLike>();

function stagingArea(team: Team, bytes: number): ArrayBufferLike {
  let area = stagingAreas.get(team);
  if (!area || area.byteLength < bytes) {
    // Pages that are never written cost nothing, so room to grow is free.
    area = allocateShared(Math.max(bytes, Math.min(2 * bytes, 2 ** 30)));
    stagingAreas.set(team, area);
  }
  return area;
}

/** Re and im of the first column, then of the second, and so on. */
function interleavedColumns(block: Block): Float64Array[] {
  const columns = realColumns(block);
  return block.im ? columns.map((_, c) => columns[(c >> 1) + (c & 1) * block.columns]) : columns;
}

/** A⁻¹·rhs or A⁻ᵀ·rhs, as far as the factors are exact. */
export async function applyFactors(team: Team, factors: Factors, rhs: Block, transpose: boolean): Promise<Block> {
  const { arithmetic, analysis, scaling, panels } = factors;
  const result = zeroBlock(rhs.rows, rhs.columns, arithmetic.complex || rhs.im !== undefined);
  const output = interleavedColumns(result);
  const input =
    result.im && !rhs.im ? realColumns(rhs).flatMap((column) => [column, undefined]) : interleavedColumns(rhs);
  const norms = arithmetic.precision === "single" ? columnNorms(rhs, scaling.factors) : [];
  const gains = output.map((_, c) => {
    const norm = norms[result.im ? c >> 1 : c];
    return norm > 1e-300 && norm < 1e300 ? powerOfTwo(1 / norm) : 1;
  });

  for (let c = 0; c < output.length; c += BATCH) {
    const batch: Batch = {
      ...arithmetic,
      tree: analysis.tree,
      plan: analysis.sweeps,
      order: analysis.order,
      scales: scaling.factors,
      forward: panels[transpose ? panels.length - 1 : 0],
      backward: panels[transpose ? 0 : panels.length - 1],
      input: input.slice(c, c + BATCH),
      output: output.slice(c, c + BATCH),
      gains: gains.slice(c, c + BATCH),
    };
    if (factors.parallel) await solveOnWorkers(team, batch);
    else solveHere(batch);
  }
  return result;
}

type Batch = Omit<Substitution, "vectors" | "counters">;

const vectorBytes = (batch: Batch): number =>
  (batch.order.length + batch.plan.borderStart[batch.plan.sequence.length]) * rowLength(batch, batch.output.length);

function solveHere(batch: Batch): void {
  const vectors = new Uint8Array(vectorBytes(batch));
  runSubstitution({ ...batch, vectors, counters: new Int32Array(batch.plan.sequence.length + 1) });
}

function solveOnWorkers(team: Team, batch: Batch): Promise<void> {
  return team.use(async (workers) => {
    const size = batch.order.length;
    const bytes = vectorBytes(batch);
    const area = stagingArea(team, bytes + 8 * size * (batch.output.length + 1));
    const column = (c: number): Float64Array => new Float64Array(area, bytes + 8 * size * c, size);
    const stage = (values: Float64Array, c: number): Float64Array => {
      column(c).set(values);
      return column(c);
    };
    const solve: Substitution = {
      ...batch,
      input: batch.input.map((values, c) => values && stage(values, c)),
      output: batch.output.map((_, c) => column(c)),
      scales: stage(batch.scales, batch.output.length),
      vectors: new Uint8Array(area, 0, bytes),
      counters: sharedIntegers(batch.plan.sequence.length + 1),
    };
    const running = Promise.all(workers.map((worker) => worker.runSubstitution(solve)));
    // Meanwhile, have the system map the pages of the result.
    for (const values of batch.output) for (let i = 0; i < size; i += 512) values[i] = 0;
    await running;
    for (let c = 0; c < batch.output.length; c++) batch.output[c].set(solve.output[c]);
  });
}
