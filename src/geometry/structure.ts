import type { Material } from "../model/material.js";

export type Point = readonly [x: number, y: number];

/** A closed outline; the last point joins the first. */
export type Ring = readonly Point[];

/** A slab that fills the box between two heights. */
export interface Slab {
  material: Material;
  bottom: number;
  top: number;
}

/** Metal of zero thickness at one height. */
export interface Sheet {
  z: number;
  /** Outlines that cross nowhere and lie within the box. A point inside an odd number of them is metal. */
  rings: Ring[];
}

export type Wall = "electric" | "magnetic";

/** All that the mesher sees of a model, in metres: a box of slabs with patterned sheets. Its two x faces are ports. */
export interface Structure {
  x: readonly [min: number, max: number];
  y: readonly [min: number, max: number];
  /** From the floor up, without gaps. */
  slabs: Slab[];
  /** The first is the patterned sheet at z = 0. */
  sheets: Sheet[];
  walls: { yMin: Wall; yMax: Wall; floor: Wall; lid: Wall };
  /** The x of the reference planes of ports 1 and 2. From each to its face of the box, the line is uniform. */
  referencePlanes: readonly [number, number];
  /**
   * Per port, the y of the two edges of its slot on the +y side: the strip's, then the ground's.
   * Null where the chain ends open or shorted: that face of the box is then an electric wall.
   */
  slots: readonly [readonly [strip: number, ground: number], readonly [strip: number, ground: number] | null];
}
