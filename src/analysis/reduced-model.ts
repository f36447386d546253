import { neg, ONE } from "../common/complex.js";
import { ETA0, wavenumber } from "../common/constants.js";
import { type OperatingPoint, type Weight, weightAt } from "../fem/media.js";
import type { Pieced } from "../geometry/pieces.js";
import { type Block, innerProducts, product, Shelf } from "../linalg/index.js";
import type { Sample } from "./direct.js";
import { type PortModel, type PortState, portState, type Scattering, scatter } from "./port-model.js";
import { type Ends, solveRow } from "./row-solve.js";
import { SKETCH_ROWS, weighedSketch } from "./sketch.js";
import type { ProjectedTerm } from "./subspace.js";
import {
  accumulate,
  type ComplexBlock,
  columnsOf,
  fromMatrix,
  matrixProduct,
  norm,
  sideBySide,
  zeros,
} from "./vectors.js";

export interface ReducedPort {
  model: PortModel;
  sources: Block;
  probes: Block;
  /** Of the sources. */
  sketch: Block;
}

/** The equations of one piece, projected onto a few fields. */
export interface ReducedPiece {
  size: number;
  /** In a row, each sketch goes on with those of the equations of the seam before the piece and of the one after it. */
  terms: (ProjectedTerm & { weight: Weight })[];
  ports: ReducedPort[];
  /** The frequency of the energy norm, Hz. The seams have that of the first piece. */
  frequency: number;
  ends: Ends;
}

/** A model's equations in a few coordinates. Plain data, good for a range of frequency and bias. */
export interface ReducedModel extends Pieced<ReducedPiece> {
  /** The error in S per unit of `residual`, as measured on the last residuals that were formed in full. */
  calibration: number;
}

export interface ReducedSample extends Sample, Scattering {
  /** Per place, the coordinates of the field, with a column for a unit wave that comes in at each port. */
  states: ComplexBlock[];
  /** The largest squared residual of those fields, from the sketches, relative to the wave. */
  residual: number;
}

/** The size of the reaction between two unit waves, 2ωµ₀. An error in a reaction over this is an error in S. */
export const unitReaction = ({ frequency }: OperatingPoint): number => 2 * wavenumber(frequency) * ETA0;

/** The ports of a row in their order, each with its piece and its place. */
export const seatsOf = <Port>(row: Pieced<{ ports: Port[] }>): { port: Port; piece: number; place: number }[] =>
  row.pieces.flatMap(({ ports }, piece) =>
    ports.map((port) => ({ port, piece, place: piece && row.places.length - 1 })),
  );

/** A model is solved at many points in a row. */
const shelf = new Shelf();

/** Σ weight × one part of each term. */
function summed(
  model: ReducedModel,
  { terms }: ReducedPiece,
  part: keyof ProjectedTerm,
  point: OperatingPoint,
): ComplexBlock {
  const first = terms[0][part];
  const weights = fromMatrix(terms.map(({ weight }) => [weightAt(weight, point)]));
  const sum = shelf.sum(model, first, () => terms.map((term) => term[part].re), weights);
  return { ...sum, rows: first.rows, columns: first.columns };
}

/** What each port launches into a piece, a column per port. */
function launched(
  model: ReducedModel,
  piece: number,
  part: "sources" | "sketch",
  ports: readonly PortState[],
): ComplexBlock {
  const rows = part === "sketch" ? SKETCH_ROWS : model.pieces[piece].size;
  return sideBySide(
    seatsOf(model).map((seat, k) =>
      seat.piece === piece ? shelf.apply(model, seat.port[part], ports[k].launch) : zeros(rows),
    ),
  );
}

/** Sketches of a residual, a column per port, whose squares add up to its size relative to a wave. */
export interface ResidualSketches {
  /** Of the inside of each place, and of the seam after each but the last. */
  inside: ComplexBlock[];
  seams: ComplexBlock[];
}

export function residualSketches(
  model: ReducedModel,
  point: OperatingPoint,
  { ports, mix, states }: Pick<ReducedSample, "ports" | "mix" | "states">,
): ResidualSketches {
  const { pieces, places } = model;
  const sketches = pieces.map((piece) => summed(model, piece, "sketch", point));
  const images = places.map(({ piece }, place) => matrixProduct(sketches[piece], states[place]));
  const part = (place: number, which: number, { frequency }: ReducedPiece, of = images[place]): ComplexBlock =>
    weighedSketch(of, which * SKETCH_ROWS, frequency / point.frequency, unitReaction(point) ** -0.5);
  const inside = places.map(({ piece }, place) => {
    const own = pieces[piece];
    if (own.ports.length === 0) return part(place, 0, own);
    const sources = matrixProduct(launched(model, piece, "sketch", ports), fromMatrix(mix));
    return accumulate(part(place, 0, own), part(place, 0, own, sources), neg(ONE));
  });
  const seams = places
    .slice(1)
    .map((_, place) => accumulate(part(place, 2, pieces[0]), part(place + 1, 1, pieces[0]), ONE));
  return { inside, seams };
}

export function solveReduced(
  model: ReducedModel,
  point: OperatingPoint,
  ports: readonly PortState[] = seatsOf(model).map(({ port }) => portState(port.model, point)),
): ReducedSample {
  const seats = seatsOf(model);
  const fields = solveRow({
    places: model.places,
    pieces: model.pieces.map((piece, p) => ({
      matrix: summed(model, piece, "matrix", point),
      loads: launched(model, p, "sources", ports),
      ends: piece.ends,
    })),
  });
  const probe = (i: number, weights: ComplexBlock): Block => shelf.apply(model, seats[i].port.probes, weights);
  const { s, mix } = scatter(point, ports, probe, (i, k) => columnsOf(fields[seats[i].place], k));
  const shares = fromMatrix(mix);
  const states = fields.map((field) => matrixProduct(field, shares));

  const { inside, seams } = residualSketches(model, point, { ports, mix, states });
  const squares = ports.map((_, j) =>
    [...inside, ...seams].reduce((sum, part) => sum + norm(columnsOf(part, j)) ** 2, 0),
  );
  const residual = Math.max(...squares);
  return { s, mix, ports, states, residual, error: model.calibration * residual };
}

/** Real combinations of a piece's fields, and which of them belong to its seams. */
export interface Restriction {
  combinations: Block;
  ends: Ends;
}

/** The model projected once more, piece by piece. */
export function restrict(model: ReducedModel, restrictions: readonly Restriction[]): ReducedModel {
  const pieces = model.pieces.map((piece, p): ReducedPiece => {
    const { combinations, ends } = restrictions[p];
    return {
      ...piece,
      size: combinations.columns,
      ends,
      terms: piece.terms.map(({ weight, matrix, sketch }) => ({
        weight,
        matrix: innerProducts(combinations, product(matrix, combinations)),
        sketch: product(sketch, combinations),
      })),
      ports: piece.ports.map((port) => ({
        ...port,
        sources: innerProducts(combinations, port.sources),
        probes: innerProducts(combinations, port.probes),
      })),
    };
  });
  return { ...model, pieces };
}
