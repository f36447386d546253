import type { Complex } from "../common/complex.js";
import { PolderError } from "../common/errors.js";
import type { GmshMapping } from "../formats/gmsh-domain.js";
import type { Range } from "../geometry/structure.js";
import { endsInPort } from "./chain.js";
import type { Circuit, Drawing, Shape, Wall, WallName } from "./drawing.js";
import type { Material } from "./material.js";

export interface Layer {
  material: Material;
  thickness: number;
  /** The metal of a further patterned sheet, on the face away from the main one. */
  sheet?: Metal;
}

export interface Metal {
  name: string;
  /** S/m, or null for a perfect conductor. */
  conductivity: number | null;
  /** Zero unless the model gives one. */
  thickness: number;
  /** H per square. */
  kineticInductance?: number;
}

export interface Stack {
  /** The layers over the patterned sheet, the nearest first. In an open model, air lies beyond the last. */
  above: Layer[];
  /** The patterned sheet, at z = 0. */
  metal: Metal;
  /** The layers under it, the nearest first: `below[0]` is the substrate. */
  below: Layer[];
  /** A solid plane under the last layer of `below`. */
  backing: Metal | null;
}

/** Lid, floor and side walls. The lid and the floor touch the ends of the stack. */
export interface Enclosure {
  type: "pec";
  width: number;
  /** Those that are not perfect conductors. */
  walls?: Partial<Record<WallName, Wall>>;
}

export interface Cpw {
  /** Of the centre strip. */
  width: number;
  slot: number;
  /** The width of each ground, or null where the grounds reach the walls. */
  ground: number | null;
}

/** A part that has a shape of its own. `step` and `taper` change the cross-section for all that follows. */
export type Element =
  | { kind: "line"; length: number }
  | { kind: "gap"; length: number; load?: { circuit: Circuit; width: number | null } }
  | { kind: "idc"; fingers: number; spacing: number; overlap: number; endGap: number }
  | { kind: "stub"; length: number; width: number; slot: number }
  | { kind: "step"; to: Partial<Cpw> }
  | { kind: "taper"; length: number; to: Partial<Cpw> }
  /** Shapes, with x from the part's start, on the plain line, on solid metal or on nothing. */
  | { kind: "draw"; length: number; base: "line" | "metal" | "bare"; shapes: Shape[] }
  | { kind: "open"; gap: number }
  | { kind: "short" };

export type Part = Element | { kind: "repeat"; count: number; chain: Part[] };

export interface Layout {
  /** The cross-section at port 1. */
  cpw: Cpw;
  /** Along +x from port 1. Empty for a plain line; an `open` or a `short` can only come last. */
  chain: Part[];
}

/** A named level, or the wanted max |ΔS|. */
export type Accuracy = "draft" | "normal" | "fine" | number;

/** What every model says about its solution. */
export interface Request {
  /** The reference impedance in Ω of each port, or each port's own impedance. */
  ports: { impedance: "modal" | Complex[] };
  /** Hz, ascending. */
  frequencies: number[];
  /** Internal fields in A/m, ascending, through which to sweep the one biased ferrite; null without a sweep. */
  biases: number[] | null;
  accuracy: Accuracy;
  /** Input that is valid but doubtful. */
  warnings: string[];
}

interface Layered extends Request {
  stack: Stack;
  /** Null for an open model. */
  enclosure: Enclosure | null;
  drawing: Drawing;
}

/** Parts along a coplanar line, which has a wave port at either end. */
export interface ChainModel extends Layered {
  kind: "chain";
  layout: Layout;
}

/** A drawing with a box and ports of its own. */
export interface FreeModel extends Layered {
  kind: "free";
  box: { x: Range; y: Range };
}

/** A Gmsh mesh, solved as it is. */
export interface MeshModel extends Request {
  kind: "mesh";
  mesh: {
    /** For messages. */
    file: string;
    /** The file's bytes, deflated and in Base64. */
    data: string;
    mapping: GmshMapping;
    /** Of the elements. Null lets the accuracy decide. */
    order: 2 | 3 | null;
  };
}

export type DrawnModel = ChainModel | FreeModel;

/** A checked model with its parameters, materials, imports and defaults filled in: plain data in SI units. */
export type Model = DrawnModel | MeshModel;

/** The model as a chain, for what works on chains only. `purpose` names that, as in "polder synthesise". */
export function requireChain(model: Model, purpose: string): ChainModel {
  if (model.kind === "chain") return model;
  const found = model.kind === "free" ? "a free layout" : "a given mesh";
  throw new PolderError(
    `${purpose} needs a layout with a cpw and a chain, but this model is ${found}. Use polder solve.`,
  );
}

/** The cross-section at port 1 alone. */
export const plainLine = (model: ChainModel): ChainModel => ({
  ...model,
  layout: { cpw: model.layout.cpw, chain: [] },
  drawing: { shapes: [], ports: [], tolerance: null },
});

/** The layers from top to bottom. */
export const layersOf = (stack: Stack): Layer[] => [...stack.above.toReversed(), ...stack.below];

/** Those of the main sheet, of the other patterned ones, and of the backing. */
export const metalsOf = (stack: Stack): Metal[] =>
  [stack.metal, ...layersOf(stack).map(({ sheet }) => sheet), stack.backing].flatMap((metal) => (metal ? [metal] : []));

export function portCount(model: Model): number {
  if (model.kind === "mesh") return model.mesh.mapping.ports.length;
  return model.drawing.ports.length + (model.kind === "free" ? 0 : endsInPort(model.layout) ? 2 : 1);
}

const shapesIn = (chain: Part[]): Shape[] =>
  chain.flatMap((part) => (part.kind === "repeat" ? shapesIn(part.chain) : part.kind === "draw" ? part.shapes : []));

/** The materials of the layers, blocks or volumes, each once. */
export function materialsOf(model: Model): Material[] {
  const holders =
    model.kind === "mesh"
      ? model.mesh.mapping.materials
      : [
          ...layersOf(model.stack),
          ...model.drawing.shapes,
          ...(model.kind === "chain" ? shapesIn(model.layout.chain) : []),
        ];
  const materials = holders.flatMap((holder) => ("material" in holder && holder.material ? [holder.material] : []));
  return [...new Map(materials.map((material) => [material.name, material])).values()];
}
