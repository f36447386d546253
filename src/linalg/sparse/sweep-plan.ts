// The jobs of the factorisation, arranged for the forward and the backward sweep of a solve.
import { groupBy, identity } from "../ordering/graph.js";
import type { FrontTree } from "./layout.js";
import type { Job } from "./plan.js";
import { share, sharedIntegers } from "./shared.js";

/** A job works on a vector of its own: its pivots, and then its border, the rows that its last front passes on. */
export interface SweepPlan {
  /** The jobs in the order of the forward sweep. */
  sequence: Int32Array;
  /** As in `Job`. */
  first: Int32Array;
  front: Int32Array;
  parent: Int32Array;
  /** The children of job j are children[childStart[j]] to children[childStart[j + 1] − 1]. */
  childStart: Int32Array;
  children: Int32Array;
  /** Rows in the borders of all earlier jobs. */
  borderStart: Int32Array;
  /** Beside `tree.rows`: the place of each in the vector of its job. */
  localRows: Int32Array;
}

export function planSweeps({ pivotStart, rowStart, rows, panelStart }: FrontTree, jobs: Job[]): SweepPlan {
  const borderStart = sharedIntegers(jobs.length + 1);
  const localRows = sharedIntegers(rows.length);
  const local = new Int32Array(pivotStart[pivotStart.length - 1]);
  jobs.forEach(({ first, front }, job) => {
    const border = rowStart[front] + pivotStart[front + 1] - pivotStart[front];
    let count = 0;
    for (let i = pivotStart[first]; i < pivotStart[front + 1]; i++) local[i] = count++;
    for (let p = border; p < rowStart[front + 1]; p++) local[rows[p]] = count++;
    for (let p = rowStart[first], end = rowStart[front + 1]; p < end; p++) localRows[p] = local[rows[p]];
    borderStart[job + 1] = borderStart[job] + rowStart[front + 1] - border;
  });

  // The job with the most work between it and the root goes first, so that threads seldom wait.
  const remaining = new Float64Array(jobs.length);
  for (let job = jobs.length - 1; job >= 0; job--) {
    const { first, front, parent } = jobs[job];
    remaining[job] = panelStart[front + 1] - panelStart[first] + (parent < 0 ? 0 : remaining[parent]);
  }
  const parent = share(jobs.map((job) => job.parent));
  const { start, members } = groupBy(parent, jobs.length);
  return {
    sequence: share(identity(jobs.length).sort((a, b) => remaining[b] - remaining[a] || a - b)),
    first: share(jobs.map((job) => job.first)),
    front: share(jobs.map((job) => job.front)),
    parent,
    childStart: share(start),
    children: share(members),
    borderStart,
    localRows,
  };
}
