import { abs, div, neg, sub } from "../common/complex.js";
import type { OperatingPoint } from "../fem/media.js";
import { diagonalOf } from "../fem/pattern.js";
import type { Pieced } from "../geometry/pieces.js";
import { type Block, type CompressedMatrix, product } from "../linalg/index.js";
import { fullProbes, fullSources, isSymmetric } from "./direct.js";
import { PieceBasis } from "./piece-basis.js";
import type { PortState } from "./port-model.js";
import type { Preconditioner, RowPreconditioner } from "./preconditioner.js";
import type { Problem } from "./problem.js";
import {
  type ReducedModel,
  type ReducedSample,
  residualSketches,
  solveReduced,
  unitReaction,
} from "./reduced-model.js";
import { createSketcher } from "./sketch.js";
import { Subspace } from "./subspace.js";
import {
  accumulate,
  type ComplexBlock,
  columnsOf,
  fromMatrix,
  innerProduct,
  norm,
  pickRows,
  placeRows,
  realColumns,
  sideBySide,
  times,
  toComplex,
  zeros,
} from "./vectors.js";

/**
 * The error in S is the product of the residual with the adjoint's error. The preconditioner stands in for the inverse
 * in that product, and underrates it near resonances by up to about this much.
 */
const SAFETY = 4;
/** True errors need less margin, and the last few of them count. */
const REVEALED_SAFETY = 1.5;
const REMEMBERED = 8;
/** The share of the largest novelty that a direction of exact solutions needs to be added. */
const EXACT_SHARE = 0.03;
/** A piece or the seams are left alone at a point where their residual's square is under this share of the largest. */
const MINOR = 0.02;
/** Each field of the seams costs two in every piece, so fewer of them are taken. */
const SEAM_SHARE = 0.5;

/** A point at which to improve the model, with the model's present answer once there is one. */
export interface Pick {
  point: OperatingPoint;
  ports: readonly PortState[];
  sample?: ReducedSample;
}

/** The residual in one place or seam of a row, when one port is driven. */
interface Residual extends Pick {
  at: number;
  port: number;
  /** From its sketch. */
  square: number;
}

/** |zᴴr|, with the gradients' share apart because it has the opposite sign; and z's length in a diagonal norm. */
function weigh(z: ComplexBlock, r: ComplexBlock, isGradient: Uint8Array, diagonal: Float64Array): [number, number] {
  const sums = new Float64Array(4);
  let square = 0;
  for (let i = 0; i < z.rows; i++) {
    sums[2 * isGradient[i]] += z.re[i] * r.re[i] + z.im[i] * r.im[i];
    sums[2 * isGradient[i] + 1] += z.re[i] * r.im[i] - z.im[i] * r.re[i];
    square += diagonal[i] * (z.re[i] ** 2 + z.im[i] ** 2);
  }
  return [Math.hypot(sums[0], sums[1]) + Math.hypot(sums[2], sums[3]), Math.sqrt(square)];
}

/** A few of the residuals that some sketches stand for: the largest, then the largest part unlike that, and so on. */
function leading(pick: Pick, sketches: readonly ComplexBlock[], among: number[], floor: number): Residual[] {
  const candidates = among.flatMap((at) =>
    pick.ports.map((_, port) => {
      const rest = sideBySide([columnsOf(sketches[at], port)]);
      return { at, port, rest, square: norm(rest) ** 2 };
    }),
  );
  const chosen: Residual[] = [];
  while (chosen.length < Math.max(2, pick.ports.length) && candidates.length > 0) {
    const lengths = candidates.map(({ rest }) => norm(rest));
    const longest = lengths.reduce((a, b) => Math.max(a, b));
    if (!(longest ** 2 > floor)) break;
    const [{ rest: taken, ...best }] = candidates.splice(lengths.indexOf(longest), 1);
    chosen.push({ ...pick, ...best });
    for (const { rest } of candidates) accumulate(rest, taken, neg(div(innerProduct(taken, rest), [longest ** 2, 0])));
  }
  return chosen;
}

/** The fields that all seams of a row share, orthonormal in the diagonal of the first piece's energy. */
function seamSpace({ system, seams: [, rows] }: Problem): {
  traces: Subspace;
  energy: CompressedMatrix;
  isGradient: Uint8Array;
} {
  const diagonal = diagonalOf(system.energy);
  const rowStart = Int32Array.from({ length: rows.length + 1 }, (_, i) => i);
  const pattern = { size: rows.length, rowStart, columns: rowStart.slice(0, -1) };
  const energy = { pattern, re: Float64Array.from(rows, (row) => diagonal[row]) };
  const isGradient = Uint8Array.from(rows, (row) => system.isGradient[row]);
  return { traces: new Subspace([], energy, createSketcher(energy, isGradient)), energy, isGradient };
}

/** A reduced model of a row of problems, and the means to improve it. */
export class Growth {
  readonly pieces: PieceBasis[];
  /** Which of the seams' fields are gradients. */
  readonly gradients: boolean[] = [];
  private readonly traces?: Subspace;
  /** Per round, the error in S over the sketched residual. */
  private readonly ratios: number[] = [];
  /** The same from the true errors that exact solves have revealed. */
  private readonly revealed: number[] = [];
  /** Of the present round. */
  private sums = { error: 0, square: 0 };

  constructor(private readonly row: Pieced<Problem>) {
    const seam = row.places.length > 1 ? seamSpace(row.pieces[0]) : undefined;
    this.traces = seam?.traces;
    this.pieces = row.pieces.map(
      (problem) => new PieceBasis(problem, seam && createSketcher(seam.energy, seam.isGradient)),
    );
  }

  model(): ReducedModel {
    const { row, pieces, ratios } = this;
    return {
      places: row.places,
      pieces: pieces.map((piece) => piece.reduced()),
      // No answer is trusted before a residual has been weighed in full.
      calibration: ratios.length > 0 ? Math.max(...ratios.slice(-3), ...this.revealed.slice(-REMEMBERED)) : 1e30,
    };
  }

  /**
   * Adds the preconditioned residuals at some points to the bases. Returns whether that brought anything new.
   * `thorough` takes the pieces' minor residuals too. A piece that resonates between its held seams magnifies the
   * continuations of their fields so much that a minor residual within it can balance a major one in the seams.
   */
  async improve(preconditioner: RowPreconditioner, picks: Pick[], share: number, thorough: boolean): Promise<boolean> {
    const { inside } = this.choose(picks, thorough ? 0 : MINOR);
    this.sums = { error: 0, square: 0 };
    let grew = false;
    for (const [p, piece] of this.pieces.entries()) {
      if (inside[p].length === 0) continue;
      const corrections = await this.corrections(piece, preconditioner.pieces[p], inside[p], this.inside(p, inside[p]));
      grew = piece.add(realColumns(corrections), share) || grew;
    }
    grew = (await this.improveSeams(preconditioner, picks, share)) || grew;
    if (this.sums.square > 0) this.ratios.push(this.sums.error / this.sums.square);
    return grew;
  }

  /** The seams come after the pieces, and answer to what those have just gained. */
  private async improveSeams({ pieces, seam }: RowPreconditioner, picks: Pick[], share: number): Promise<boolean> {
    const { traces } = this;
    if (!traces || !seam) return false;
    const model = this.model();
    const { seams } = this.choose(
      picks.map(({ point, ports, sample }) => ({ point, ports, sample: sample && solveReduced(model, point, ports) })),
    );
    if (seams.length === 0) return false;
    const corrections = await this.seamCorrections(seam, seams);
    // A field that mixed gradients with the others would resonate somewhere, and a row of them make a false passband.
    const [{ system, seams: ends }] = this.row.pieces;
    const parts = [0, 1].map((kind) => {
      const re = corrections.re.map((value, at) =>
        system.isGradient[ends[1][at % ends[1].length]] === kind ? value : 0,
      );
      return traces.add({ ...corrections, re }, Math.max(share, SEAM_SHARE));
    });
    this.gradients.push(...parts.flatMap(({ columns }, kind) => Array(columns).fill(kind === 1)));
    const fresh = realColumns(parts);
    if (fresh.columns === 0) return false;
    for (const [p, piece] of this.pieces.entries()) piece.extend(await pieces[p].lift(fresh));
    return true;
  }

  /**
   * Adds the adjoint fields at the point of the factors, and learns from the error that the point had before it was solved.
   * Among sharp resonances the conjugate fields no longer stand in for the adjoint ones, and without those the error in
   * S goes as the residual rather than its square. Only the factors of a whole model give either.
   */
  async complete({ pieces: [preconditioner] }: RowPreconditioner, { point, ports, sample }: Pick): Promise<void> {
    if (this.traces) return;
    const [whole] = this.pieces;
    if (!isSymmetric(whole.problem.system)) {
      const fields = await preconditioner.adjoint(sideBySide(fullProbes(whole.problem, ports)));
      whole.add(realColumns([fields]), EXACT_SHARE);
    }
    if (!sample) return;
    const { s } = solveReduced(this.model(), point, ports);
    const error = Math.max(...s.flatMap((row, i) => row.map((value, j) => abs(sub(value, sample.s[i][j])))));
    this.revealed.push((REVEALED_SAFETY * error) / sample.residual);
  }

  /** The residuals worth forming in full: by piece, and in the seams. Before there is a model, the bare sources. */
  private choose(picks: Pick[], minor = MINOR): { inside: Residual[][]; seams: Residual[] } {
    const { pieces, places } = this.row;
    const model = this.model();
    const chosen = picks.map((pick) => {
      if (!pick.sample) {
        const own = (p: number): Residual[] => pieces[p].ports.map((_, k) => ({ ...pick, at: -1, port: k, square: 0 }));
        return { inside: pieces.map((_, p) => own(p)), seams: own(0) };
      }
      const { inside, seams } = residualSketches(model, pick.point, pick.sample);
      const floor = this.traces
        ? minor * [...inside, ...seams].reduce((most, part) => Math.max(most, norm(part) ** 2 / part.columns), 0)
        : 0;
      const placesOf = (p: number): number[] => [...places.keys()].filter((place) => places[place].piece === p);
      return {
        inside: pieces.map((_, p) => leading(pick, inside, placesOf(p), floor)),
        seams: leading(pick, seams, [...seams.keys()], floor),
      };
    });
    return {
      inside: pieces.map((_, p) => chosen.flatMap(({ inside }) => inside[p])),
      seams: chosen.flatMap(({ seams }) => seams),
    };
  }

  /** Some residuals of a piece, over all its unknowns. */
  private inside(p: number, residuals: Residual[]): ComplexBlock[] {
    const piece = this.pieces[p];
    const { problem } = piece;
    const first = p > 0 ? this.row.pieces[0].ports.length : 0;
    const full = residuals.map(({ ports, port, sample }) => {
      const sources = fullSources(problem, ports.slice(first));
      if (!sample) return sources[port];
      const shares = sample.mix.slice(first, first + sources.length).map((row) => [row[port]]);
      return sources.length > 0
        ? toComplex(product(sideBySide(sources), fromMatrix(shares)))
        : zeros(piece.diagonal.length);
    });
    const states = residuals.flatMap(({ sample, at, port }) => (sample ? columnsOf(sample.states[at], port) : []));
    if (states.length > 0)
      piece.subtractImages(
        full,
        states,
        residuals.map(({ point }) => point),
      );
    return full;
  }

  /** Corrections to the seams' fields: the response of the first piece, whose line goes on for ever, to their residuals. */
  private async seamCorrections(preconditioner: Preconditioner, residuals: Residual[]): Promise<Block> {
    const [first] = this.pieces;
    const [, rows] = first.problem.seams;
    const full = residuals.map((residual) => {
      const { sample, at, port, point } = residual;
      if (!sample) return this.inside(0, [residual])[0];
      const load = zeros(rows.length);
      for (const place of [at, at + 1]) {
        const piece = this.pieces[this.row.places[place].piece];
        piece.subtractSeamImage(load, place === at ? 1 : 0, columnsOf(sample.states[place], port), point);
      }
      // The line on the other side takes half.
      return toComplex(placeRows(times(load, [Math.SQRT1_2, 0]), rows, first.diagonal.length));
    });
    return pickRows(realColumns(await this.corrections(first, preconditioner, residuals, full)), rows);
  }

  /** The preconditioned residuals, each as long as the root of the error in S that it stands for. */
  private async corrections(
    { problem, diagonal }: PieceBasis,
    preconditioner: Preconditioner,
    residuals: Residual[],
    full: ComplexBlock[],
  ): Promise<ComplexBlock[]> {
    const corrections = await preconditioner.apply(
      full,
      residuals.map(({ point }) => point),
    );
    return residuals.map(({ point, square }, c) => {
      const [reaction, length] = weigh(columnsOf(corrections, c), full[c], problem.system.isGradient, diagonal);
      const error = (SAFETY * reaction) / unitReaction(point);
      this.sums.error += error;
      this.sums.square += square;
      return times(columnsOf(corrections, c), [Math.sqrt(error) / length || 0, 0]);
    });
  }
}
