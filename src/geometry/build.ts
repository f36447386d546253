import { PolderError } from "../common/errors.js";
import { cpwEdges, type PlacedElement, placeChain } from "../model/chain.js";
import type { Material } from "../model/material.js";
import { type Cpw, type Layer, type Model, portCount } from "../model/model.js";
import { diagonalTensor, isIdentity } from "../model/tensor.js";
import { snap } from "./grid.js";
import { marginsOf, slotsOf } from "./parts.js";
import { rectangle, subtract } from "./polygons.js";
import type { Ring, Slab, Structure } from "./structure.js";
import { isMirrorSymmetric } from "./symmetry.js";

export interface BuildOptions {
  /** The length of uniform line beyond each reference plane, m. */
  feed: number;
  /** Keep y ≥ 0 only, behind a magnetic wall. The model must be mirror symmetric. */
  half: boolean;
}

/**
 * The margin of an open model, in apertures (strip and both slots). From afar the line is a dipole, so the
 * share of its energy beyond a distance r falls as (aperture/2r)²: under 1 % here.
 */
const OPEN_MARGIN = 5;

const AIR: Material = {
  name: "air",
  permittivity: diagonalTensor([1, 0]),
  permeability: diagonalTensor([1, 0]),
  conductivity: 0,
};

const isAir = ({ permittivity, permeability, conductivity, ferrite }: Material): boolean =>
  isIdentity(permittivity) && isIdentity(permeability) && conductivity === 0 && !ferrite;

/** The layers on one side of an open model, so that they end in air at least `margin` thick. */
function withAirBeyond(layers: Layer[], margin: number): Layer[] {
  const last = layers.at(-1);
  if (!last || !isAir(last.material)) return [...layers, { material: AIR, thickness: margin }];
  return layers.with(-1, { ...last, thickness: Math.max(last.thickness, margin) });
}

/** Layers stacked outward from z = 0, upward or downward. */
function slabsOf(layers: Layer[], sense: 1 | -1): Slab[] {
  let depth = 0;
  return layers.map(({ material, thickness }) => {
    const near = snap(sense * depth);
    depth += thickness;
    const far = snap(sense * depth);
    return { material, bottom: Math.min(near, far), top: Math.max(near, far) };
  });
}

/** The largest |y| of any metal edge of an element. */
function reach({ element, after }: PlacedElement): number {
  const { strip, ground, outer } = cpwEdges(after);
  if (after.ground !== null) return outer;
  return element.kind === "stub" ? strip + element.length : ground;
}

const uniformLine = (start: number, end: number, cpw: Cpw): PlacedElement => ({
  element: { kind: "line", length: end - start },
  start,
  end,
  before: cpw,
  after: cpw,
});

/** What is cut away behind an open or shorted end: finite grounds close round it in a bar of their own width. */
function behindEnd(start: number, end: number, cpw: Cpw, wall: number): Ring[] {
  if (cpw.ground === null) return [];
  const bar = uniformLine(start, start + cpw.ground, cpw);
  return [...marginsOf(bar, wall), rectangle(bar.end, end, -wall, wall)];
}

const portSlot = (cpw: Cpw): [number, number] => [snap(cpwEdges(cpw).strip), snap(cpwEdges(cpw).ground)];

/** The box, slabs and metal outlines of a model, with its chain along +x from x = 0 and a feed line at each port. */
export function buildStructure(model: Model, { feed, half }: BuildOptions): Structure {
  if (!(snap(feed) > 0 && Number.isFinite(feed))) throw new PolderError(`the feed must have a length, not ${feed} m.`);
  if (half && !isMirrorSymmetric(model))
    throw new PolderError("this model has no mirror plane, so it cannot be halved.");
  const { stack, enclosure, layout } = model;
  const placed = [uniformLine(-feed, 0, layout.cpw), ...placeChain(layout)];
  const { end: length, after: last } = placed[placed.length - 1];

  const margin = OPEN_MARGIN * Math.max(...placed.map(({ after }) => after.width + 2 * after.slot));
  const wall = enclosure ? enclosure.width / 2 : Math.max(...placed.map(reach)) + margin;
  const above = enclosure ? stack.above : withAirBeyond(stack.above, margin);
  const below = enclosure || stack.backing ? stack.below : withAirBeyond(stack.below, margin);

  // The wall behind a one-port stands as far off as the side walls, so that the result does not depend on the feed.
  const twoPort = portCount(model) === 2;
  const end = twoPort ? snap(length) + snap(feed) : length + (last.ground ?? 0) + wall;
  if (twoPort) placed.push(uniformLine(length, end, last));
  const cuts = placed.flatMap((element) => [...slotsOf(element), ...marginsOf(element, wall)]);
  if (!twoPort) cuts.push(...behindEnd(length, end, last, wall));

  const x = [snap(-feed), snap(end)] as const;
  const y = [half ? 0 : snap(-wall), snap(wall)] as const;
  return {
    x,
    y,
    slabs: [...slabsOf(below, -1).reverse(), ...slabsOf(above, 1)],
    sheets: [{ z: 0, rings: subtract([rectangle(...x, ...y)], cuts) }],
    walls: { yMin: half ? "magnetic" : "electric", yMax: "electric", floor: "electric", lid: "electric" },
    referencePlanes: [0, snap(length)],
    slots: [portSlot(layout.cpw), twoPort ? portSlot(last) : null],
  };
}
