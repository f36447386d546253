import type { Order } from "../fem/shapes.js";
import type { Pieced } from "../geometry/pieces.js";
import type { Basis, Block, Engine } from "../linalg/index.js";
import { isOpen } from "../mesh/domain.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Material } from "../model/material.js";
import { type Feed, feedsOf, type Loss, meshLosses, type Sink } from "./losses.js";
import type { Losses } from "./power.js";
import type { Problem } from "./problem.js";
import type { ReducedModel } from "./reduced-model.js";
import { createSketcher } from "./sketch.js";
import { type SparseTerm, Subspace } from "./subspace.js";
import { columnsOf } from "./vectors.js";

export interface StoredPiece {
  mesh: Mesh;
  materials: Material[];
  /** With the mesh and the order, these two fix the unknowns. */
  tree: Int32Array;
  loaded: Int32Array;
  /** The unknowns of each field of the model's piece, one field after another. */
  fields: Float32Array;
}

/** What a solution keeps of its reduced model and mesh. Its layout is internal, and versioned with the result folder. */
export interface StoredSweep {
  model: ReducedModel;
  pieces: StoredPiece[];
  mirrored: boolean;
  order: Order;
  losses: Losses<Block>;
}

/** The fields of a reduced piece, as combinations of a larger basis. */
export interface Combined {
  basis: Basis;
  combinations: Block;
}

/** The losses of a row, from those in the mesh of each piece. */
export function rowLosses<Matrix>(row: Pieced<Problem>, pieces: Losses<Matrix>["pieces"]): Losses<Matrix> {
  const feeds = row.pieces.flatMap(feedsOf);
  return { pieces, places: row.places, feeds, mirrored: row.pieces[0].domain.mirrored, beyond: sinkBeyond(row, feeds) };
}

/** An open line's other modes are radiation. A ferrite's magnetostatic waves die in it, unless other modes travel too. */
function sinkBeyond({ pieces }: Pieced<Problem>, feeds: Feed[]): Sink | null {
  const [{ domain, system }] = pieces;
  if (isOpen(domain) && system.terminations.length > 0) return "radiation";
  const isMagnetostatic = feeds.some(({ losses }) => losses.some(({ weight }) => weight.law === "cross"));
  return isMagnetostatic && pieces.every(({ travelling }) => travelling.length === 0) ? "ferrite" : null;
}

const FIELDS_AT_ONCE = 16;

/** Forms a piece's fields on its mesh, and projects its losses onto them. */
function formFields(
  { system }: Problem,
  { basis, combinations }: Combined,
  losses: (Loss & SparseTerm)[],
): { fields: Float32Array; losses: (Loss & { matrix: Block })[] } {
  const rows = system.space.size;
  const fields = new Float32Array(rows * combinations.columns);
  const subspace = new Subspace(losses, system.energy, createSketcher(system.energy, system.isGradient));
  for (let from = 0; from < combinations.columns; from += FIELDS_AT_ONCE) {
    const block = basis.combine(columnsOf(combinations, from, Math.min(from + FIELDS_AT_ONCE, combinations.columns)));
    for (let j = 0; j < block.columns; j++) fields.set(columnsOf(block, j).re.subarray(0, rows), (from + j) * rows);
    if (losses.length > 0) subspace.addApart(block);
  }
  return {
    fields,
    losses: losses.map(({ sink, weight }, t) => ({ sink, weight, matrix: subspace.projected[t].matrix })),
  };
}

export async function store(
  engine: Engine,
  row: Pieced<Problem>,
  model: ReducedModel,
  combined: readonly Combined[],
): Promise<StoredSweep> {
  const pieces: StoredPiece[] = [];
  const losses: Losses<Block>["pieces"] = [];
  for (const [p, problem] of row.pieces.entries()) {
    const formed = formFields(problem, combined[p], await meshLosses(engine, problem));
    const [{ mesh, materials }, { tree, loaded }] = [problem.domain, problem.system.space];
    pieces.push({ mesh, materials, tree: Int32Array.from(tree.flat()), loaded, fields: formed.fields });
    losses.push(formed.losses);
  }
  const [{ domain, system }] = row.pieces;
  return { model, pieces, mirrored: domain.mirrored, order: system.space.order, losses: rowLosses(row, losses) };
}
