import type { Structure } from "../geometry/structure.js";
import type { Vector3 } from "../model/material.js";
import { coarsen } from "./coarsen.js";
import type { Domain, Path, WavePort } from "./domain.js";
import { extrude, type RoughMesh, type Vertex } from "./extrude.js";
import { forEachFace, type Mesh } from "./mesh.js";
import { isInside } from "./outline.js";
import { buildPlan } from "./plan.js";
import { buildSizing, type Grading } from "./sizing.js";
import { validateMesh } from "./validate.js";

function edgeTangents({ segments }: Vertex): Vector3[] {
  const [first, second] = segments.filter(({ z }) => z !== null).map(({ direction }) => direction);
  if (!second) return [[...first, 0]];
  const sharp = first[0] * second[0] + first[1] * second[1] < Math.cos(Math.PI / 5);
  if (sharp) {
    return [
      [...first, 0],
      [-first[1], first[0], 0],
    ];
  }
  const length = Math.hypot(first[0] + second[0], first[1] + second[1]);
  return [[(first[0] + second[0]) / length, (first[1] + second[1]) / length, 0]];
}

/** Drops what coarsening removed, and numbers the vertices on metal edges first. */
function compact(rough: RoughMesh): Pick<Mesh, "points" | "cells" | "tangents"> {
  const live = rough.tets.filter((vertex) => vertex >= 0);
  const used = [...new Set(live)].sort((a, b) => a - b);
  const singular = used.filter((v) => rough.vertices[v].singular);
  const kept = [...singular, ...used.filter((v) => !rough.vertices[v].singular)];
  const number = new Int32Array(rough.vertices.length);
  const points = new Float64Array(3 * kept.length);
  kept.forEach((old, v) => {
    number[old] = v;
    points.set(rough.points.subarray(3 * old, 3 * old + 3), 3 * v);
  });
  const cells = live.map((old) => number[old]);
  for (let at = 0; at < cells.length; at += 4) cells.subarray(at, at + 4).sort();
  return { points, cells, tangents: singular.map((v) => edgeTangents(rough.vertices[v])) };
}

function electricFaces(structure: Structure, points: Float64Array, cells: Int32Array): Int32Array {
  const { x, y, slabs, sheets, walls, slots } = structure;
  const faces = new Map<string, number[]>();
  const collect = (axis: number, value: number, isMetal = (_face: number[]): boolean => true): void =>
    forEachFace(
      cells,
      (v) => points[3 * v + axis] === value,
      (face) => isMetal(face) && faces.set(face.join(), face),
    );
  if (walls.yMin === "electric") collect(1, y[0]);
  if (walls.yMax === "electric") collect(1, y[1]);
  if (walls.floor === "electric") collect(2, slabs[0].bottom);
  if (walls.lid === "electric") collect(2, slabs[slabs.length - 1].top);
  if (!slots[1]) collect(0, x[1]);
  const centre = (face: number[], axis: number): number => face.reduce((sum, v) => sum + points[3 * v + axis], 0) / 3;
  for (const { z, rings } of sheets) collect(2, z, (face) => isInside(rings, centre(face, 0), centre(face, 1)));
  return Int32Array.from([...faces.values()].flat());
}

/** Graded tetrahedra for a structure. The regions are its slabs. The same input always gives the same mesh. */
export function generateMesh(structure: Structure, grading: Grading): Mesh {
  const sizing = buildSizing(structure, grading);
  const rough = extrude(structure, buildPlan(structure, sizing), sizing);
  coarsen(rough);
  const { points, cells, tangents } = compact(rough);
  const regions = Int32Array.from({ length: cells.length / 4 }, (_, cell) => {
    const z = cells.subarray(4 * cell, 4 * cell + 4).reduce((sum, v) => sum + points[3 * v + 2], 0) / 4;
    return structure.slabs.findIndex((slab) => z < slab.top);
  });
  const electric = electricFaces(structure, points, cells);
  const mesh: Mesh = { dimension: 3, points, cells, regions, electric, tangents };
  validateMesh(mesh, structure);
  return mesh;
}

/** The mesh of a structure with its materials and its ports. */
export function generateDomain(structure: Structure, grading: Grading): Domain {
  const { x, slabs, slots, walls, referencePlanes } = structure;
  const mesh = generateMesh(structure, grading);
  const mirrored = walls.yMin === "magnetic";
  const ports = slots.flatMap((slot, end): WavePort[] => {
    if (!slot) return [];
    const faces: number[] = [];
    forEachFace(
      mesh.cells,
      (v) => mesh.points[3 * v] === x[end],
      (face) => faces.push(...face),
    );
    const paths = (mirrored ? [1] : [1, -1]).map(
      (side): Path => [
        [x[end], side * slot[0], 0],
        [x[end], side * slot[1], 0],
      ],
    );
    const depth = Math.abs(referencePlanes[end] - x[end]);
    return [{ kind: "wave", faces: Int32Array.from(faces), inward: [end === 0 ? 1 : -1, 0, 0], paths, depth }];
  });
  return { mesh, materials: slabs.map(({ material }) => material), mirrored, ports, surfaces: [] };
}
