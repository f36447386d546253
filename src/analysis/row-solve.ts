import { ONE } from "../common/complex.js";
import type { Pieced } from "../geometry/pieces.js";
import { factorDense, product } from "../linalg/index.js";
import {
  accumulate,
  type ComplexBlock,
  columnsOf,
  range,
  sideBySide,
  stacked,
  submatrix,
  toComplex,
  zeros,
} from "./vectors.js";

/** Which of a piece's coordinates are those of the seam before it, and of the seam after it. */
export type Ends = readonly [Int32Array, Int32Array];

/** The dense equations of one piece. Its loads stand for those of the whole row, column by column. */
export interface PieceEquations {
  matrix: ComplexBlock;
  loads: ComplexBlock;
  ends: Ends;
}

/** The coordinates whose fields vanish on the seams. */
export function innerOf(size: number, ends: Ends): Int32Array {
  const onSeams = new Set([...ends[0], ...ends[1]]);
  return range(0, size).filter((i) => !onSeams.has(i));
}

const solved = (matrix: ComplexBlock, loads: ComplexBlock): ComplexBlock =>
  matrix.rows > 0 ? toComplex(factorDense(matrix).solve(loads)) : loads;

/** a − b·c, in a's place. */
const less = (a: ComplexBlock, b: ComplexBlock, c: ComplexBlock): ComplexBlock => accumulate(a, product(b, c), [-1, 0]);

/** A piece with its inside eliminated. Both blocks have a column per coordinate of its seams, and then the loads. */
interface Condensed {
  /** The equations of the seam before it and of the seam after it. */
  seams: ComplexBlock[];
  inside: ComplexBlock;
  /** Where the inner coordinates, and then the seams', stand among the piece's. */
  order: Int32Array;
}

function condense({ matrix, loads, ends }: PieceEquations): Condensed {
  const inner = innerOf(matrix.rows, ends);
  const outer = Int32Array.from([...ends[0], ...ends[1]]);
  const [all, rest] = [
    sideBySide([matrix, loads]),
    Int32Array.from([...outer, ...range(matrix.columns, matrix.columns + loads.columns)]),
  ];
  const inside = solved(submatrix(all, inner, inner), submatrix(all, inner, rest));
  const order = new Int32Array(matrix.rows);
  for (const [rank, i] of [...inner, ...outer].entries()) order[i] = rank;
  const seams = ends.map((rows) => less(submatrix(all, rows, rest), submatrix(all, rows, inner), inside));
  return { seams, inside, order };
}

/**
 * The coordinates in each place of a row, with a column per load. Each piece is condensed onto its seams once, however
 * often it stands, and the seams' equations are block tridiagonal.
 */
export function solveRow({ pieces, places }: Pieced<PieceEquations>): ComplexBlock[] {
  if (places.length === 1) return [solved(pieces[0].matrix, pieces[0].loads)];
  const condensed = pieces.map(condense);
  const count = pieces[0].loads.columns;
  /** Per place: the seam before it is the last columns of this, less the first ones times the seam after it. */
  const steps: ComplexBlock[] = [];
  /** What all places so far add to the next seam's equations, and to their loads. */
  let behind = zeros(0, count);
  for (const { piece } of places) {
    const [before, after] = condensed[piece].seams;
    const own = before.rows;
    const matrix = accumulate(sideBySide([columnsOf(behind, 0, own)]), columnsOf(before, 0, own), ONE);
    const rest = sideBySide([columnsOf(before, own, before.columns)]);
    accumulate(columnsOf(rest, after.rows, rest.columns), columnsOf(behind, own, behind.columns), ONE);
    steps.push(solved(matrix, rest));
    behind = less(
      sideBySide([columnsOf(after, own, after.columns)]),
      columnsOf(after, 0, own),
      steps[steps.length - 1],
    );
  }

  const remainder = (block: ComplexBlock, known: ComplexBlock): ComplexBlock =>
    less(sideBySide([columnsOf(block, known.rows, block.columns)]), columnsOf(block, 0, known.rows), known);
  const fields: ComplexBlock[] = [];
  let after = zeros(0, count);
  for (let place = places.length - 1; place >= 0; place--) {
    const { inside, order } = condensed[places[place].piece];
    const before = remainder(steps[place], after);
    const outer = stacked(before, after);
    fields.push(submatrix(stacked(remainder(inside, outer), outer), order, range(0, count)));
    after = before;
  }
  return fields.reverse();
}
