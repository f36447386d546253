import type { Complex } from "../common/complex.js";
import type { Material } from "./material.js";

export interface Layer {
  material: Material;
  thickness: number;
}

export interface Metal {
  name: string;
  /** S/m, or null for a perfect conductor. */
  conductivity: number | null;
  /** Zero unless the model gives one. */
  thickness: number;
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
  | { kind: "gap"; length: number }
  | { kind: "idc"; fingers: number; spacing: number; overlap: number; endGap: number }
  | { kind: "stub"; length: number; width: number; slot: number }
  | { kind: "step"; to: Partial<Cpw> }
  | { kind: "taper"; length: number; to: Partial<Cpw> }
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

/** A checked model with its parameters, materials and defaults filled in: plain data in SI units. */
export interface Model {
  stack: Stack;
  /** Null for an open model. */
  enclosure: Enclosure | null;
  layout: Layout;
  /** The reference impedance in Ω of each port, or each port's own modal impedance. */
  ports: { impedance: "modal" | Complex[] };
  /** Hz, ascending. */
  frequencies: number[];
  /** Internal fields in A/m, ascending, through which to sweep the stack's one biased ferrite; null without a sweep. */
  biases: number[] | null;
  accuracy: Accuracy;
  /** Input that is valid but doubtful. */
  warnings: string[];
}

/** The layers from top to bottom. */
export const layersOf = (stack: Stack): Layer[] => [...stack.above.toReversed(), ...stack.below];

/** One where the chain ends open or shorted, else two. */
export function portCount({ layout }: Pick<Model, "layout">): 1 | 2 {
  const last = layout.chain.at(-1)?.kind;
  return last === "open" || last === "short" ? 1 : 2;
}

/** The materials of the layers, each once. */
export function materialsOf(stack: Stack): Material[] {
  return [...new Map(layersOf(stack).map(({ material }) => [material.name, material])).values()];
}
