import { neg } from "../common/complex.js";
import { type OperatingPoint, weightAt } from "../fem/media.js";
import { diagonalOf } from "../fem/pattern.js";
import { Basis, type Block, innerProducts } from "../linalg/index.js";
import type { Problem } from "./problem.js";
import type { ReducedPiece, ReducedPort } from "./reduced-model.js";
import { createSketcher, SKETCH_ROWS, type Sketcher } from "./sketch.js";
import { Subspace } from "./subspace.js";
import {
  accumulate,
  type ComplexBlock,
  pickRows,
  realBlock,
  realColumns,
  sideBySide,
  stacked,
  toComplex,
  zeros,
} from "./vectors.js";

/** What a piece's fields add to the equations of one of its seams. */
interface SeamImages {
  rows: Int32Array;
  /** The coordinates that are the seam's. */
  coordinates: number[];
  /** Per term, those equations applied to each field, and their sketch. */
  terms: { images: Basis; sketch: Block }[];
}

/**
 * The growing basis of one piece, with its equations and ports projected. Its fields either vanish on the seams, or
 * continue one of the fields that all seams share.
 */
export class PieceBasis {
  readonly subspace: Subspace;
  /** Of the energy matrix. */
  readonly diagonal: Float64Array;
  private ports: ReducedPort[];
  private readonly seams: SeamImages[];

  constructor(
    readonly problem: Problem,
    sketchSeam?: Sketcher,
  ) {
    const { system, seams } = problem;
    const sketch = createSketcher(system.energy, system.isGradient, [...seams[0], ...seams[1]]);
    this.diagonal = diagonalOf(system.energy);
    this.seams = (sketchSeam ? seams : []).map((rows) => ({
      rows,
      coordinates: [],
      terms: system.terms.map(() => ({ images: new Basis(rows.length), sketch: realBlock(SKETCH_ROWS, 0) })),
    }));
    this.subspace = new Subspace(system.terms, system.energy, sketch, (t, imageOn, count) => {
      for (const { rows, terms } of this.seams) {
        const image = rows.length > 0 ? imageOn(rows) : undefined;
        if (image) terms[t].images.append(image);
        terms[t].sketch = realColumns([
          terms[t].sketch,
          (image && sketchSeam?.(image)) ?? realBlock(SKETCH_ROWS, count),
        ]);
      }
    });
    this.ports = problem.ports.map(({ model, sources, probes, rows }) => ({
      model,
      sketch: sketch(sources, rows),
      sources: zeros(0, sources.columns),
      probes: zeros(0, probes.columns),
    }));
  }

  reduced(): ReducedPiece {
    const { problem, subspace, ports, seams } = this;
    const [before, after] = [0, 1].map((end) => Int32Array.from(seams[end]?.coordinates ?? []));
    const terms = problem.system.terms.map(({ weight }, t) => {
      const { matrix, sketch } = subspace.projected[t];
      return { weight, matrix, sketch: seams.reduce((above, seam) => stacked(above, seam.terms[t].sketch), sketch) };
    });
    return { size: subspace.size, terms, ports, frequency: problem.system.frequency, ends: [before, after] };
  }

  /** Subtracts from each residual the piece's equations at its point, applied to the field of its state. */
  subtractImages(residuals: ComplexBlock[], states: ComplexBlock[], points: OperatingPoint[]): void {
    const { terms } = this.problem.system;
    this.subspace.subtractImages(residuals, sideBySide(states), (t, column) =>
      weightAt(terms[t].weight, points[column]),
    );
  }

  /** The same for the equations of one seam alone. */
  subtractSeamImage(residual: ComplexBlock, end: number, state: ComplexBlock, point: OperatingPoint): void {
    this.seams[end].terms.forEach(({ images }, t) => {
      accumulate(residual, images.combine(state), neg(weightAt(this.problem.system.terms[t].weight, point)));
    });
  }

  /** Adds what is new in real fields that vanish on the seams. Returns whether anything was. */
  add(fields: Block, share: number): boolean {
    const fresh = this.subspace.add(fields, share);
    this.project(fresh);
    return fresh.columns > 0;
  }

  /** Adds the continuations of new fields of the seams: from each seam that the piece has, in turn. */
  extend(fields: Block): void {
    const seams = this.seams.filter(({ rows }) => rows.length > 0);
    for (let j = 0; j < fields.columns; j++) {
      seams[Math.floor((j * seams.length) / fields.columns)].coordinates.push(this.subspace.size + j);
    }
    this.subspace.addApart(fields);
    this.project(fields);
  }

  private project(fresh: Block): void {
    if (fresh.columns === 0) return;
    this.ports = this.ports.map((port, k) => {
      const coupling = this.problem.ports[k];
      const onPort = pickRows(fresh, coupling.rows);
      const grown = (part: "sources" | "probes"): Block =>
        stacked(toComplex(port[part]), toComplex(innerProducts(onPort, coupling[part])));
      return { ...port, sources: grown("sources"), probes: grown("probes") };
    });
  }
}
