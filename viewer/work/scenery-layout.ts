import { buildStructure } from "../../src/geometry/build.js";
import type { Point, Ring, Structure } from "../../src/geometry/structure.js";
import type { Vector3 } from "../../src/model/material.js";
import type { Model } from "../../src/model/model.js";
import type { Box, PortMark, Scenery, Shape } from "./protocol.js";
import { bodyOf, isAir, loop, sidesOf } from "./scenery.js";

/** Triangles that cover what lies within an odd number of rings: trapezoids between the x of successive corners. */
export function fillRings(rings: readonly Ring[], z: number): number[] {
  const sides = rings
    .flatMap((ring) => ring.map((a, i) => [a, ring[(i + 1) % ring.length]].sort((p, q) => p[0] - q[0])))
    .sort(([a], [b]) => b[0] - a[0]);
  const stops = [...new Set(rings.flat().map(([x]) => x))].sort((a, b) => a - b);
  const heightAt = ([a, b]: Point[], x: number): number => a[1] + ((x - a[0]) / (b[0] - a[0])) * (b[1] - a[1]);
  const corners: number[] = [];
  let crossing: Point[][] = [];
  for (const [i, right] of stops.slice(1).entries()) {
    const left = stops[i];
    while (sides.length > 0 && sides[sides.length - 1][0][0] <= left) crossing.push(...sides.splice(-1));
    crossing = crossing.filter(([, end]) => end[0] > left);
    crossing.sort((p, q) => heightAt(p, (left + right) / 2) - heightAt(q, (left + right) / 2));
    for (let k = 0; k + 1 < crossing.length; k += 2) {
      const [a, b, c, d] = [k, k + 1].flatMap((side) => [left, right].map((x) => [x, heightAt(crossing[side], x), z]));
      corners.push(...a, ...b, ...c, ...b, ...d, ...c);
    }
  }
  return corners;
}

function boxShape(box: Box): Shape {
  const sides = sidesOf(box);
  return {
    faces: Float32Array.from(sides.flatMap(([a, b, c, d]) => [a, b, c, a, c, d].flat())),
    edges: Float32Array.from(sides.flatMap(loop)),
  };
}

/** Each port's number at its end of the box, and a line along the sheet where its reference plane is. */
function portMarks({ referencePlanes, slots }: Structure, box: Box): PortMark[] {
  return slots.flatMap((slot, end): PortMark[] => {
    if (!slot) return [];
    const edges = Float32Array.from(box.flatMap(([, y]) => [referencePlanes[end], y, 0]));
    return [{ position: [box[end][0], 0, 0], inward: [end === 0 ? 1 : -1, 0, 0], edges }];
  });
}

const structureOf = (model: Model): Structure =>
  buildStructure(model, { feed: model.layout.cpw.width / 2 + model.layout.cpw.slot, half: false });

export const modelPorts = (model: Model, box: Box): PortMark[] => portMarks(structureOf(model), box);

/** The scenery of a model, without meshing it. */
export function layoutScenery(model: Model): Scenery {
  const structure = structureOf(model);
  const { x, y, slabs, sheets } = structure;
  const between = (bottom: number, top: number): Box => [
    [x[0], y[0], bottom],
    [x[1], y[1], top],
  ];
  const box = between(slabs[0].bottom, slabs[slabs.length - 1].top);
  const outlines = sheets.flatMap(({ z, rings }) => rings.flatMap((ring) => loop(ring.map((p): Vector3 => [...p, z]))));
  return {
    box,
    bodies: slabs.flatMap(({ material, bottom, top }) =>
      isAir(material) ? [] : [bodyOf(material, boxShape(between(bottom, top)))],
    ),
    metal: {
      faces: Float32Array.from(sheets.flatMap(({ z, rings }) => fillRings(rings, z))),
      edges: Float32Array.from(outlines),
    },
    sheets: sheets.map(({ z }) => z),
    ports: portMarks(structure, box),
  };
}
