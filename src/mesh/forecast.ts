import { TooLarge } from "../common/errors.js";
import { MAX_VERTICES } from "../fem/space.js";
import { areaOf } from "../geometry/polygons.js";
import type { Structure } from "../geometry/structure.js";
import { formatQuantity } from "../model/units.js";
import { findCorners } from "./features.js";
import type { Mesh } from "./mesh.js";
import { isGraded, type Segment } from "./outline.js";
import { type Grading, waveCell } from "./sizing.js";

/** The fewest vertices that were counted round a right-angled corner at a growth of 2, and tetrahedra per vertex. */
const PER_CORNER = 8;
const CELLS_PER_VERTEX = 4;

const rounded = (count: number): string => Number(count.toPrecision(2)).toLocaleString("en");

/** A low estimate of the vertices that the wavelength asks for, and of those that the corners do. */
export function forecastVertices(
  structure: Structure,
  segments: Segment[],
  grading: Grading,
): { waves: number; corners: number } {
  const { x, y, slabs, blocks } = structure;
  const layers = slabs.map(({ material, bottom, top }) => {
    const cell = waveCell(material, grading);
    return [x[1] - x[0], y[1] - y[0]].reduce(
      (count, length) => count * (1 + length / cell),
      Math.max(1, (top - bottom) / cell),
    );
  });
  const bodies = blocks.map(({ material, rings, bottom, top }) =>
    material ? (areaOf(rings) * (top - bottom)) / waveCell(material, grading) ** 3 : 0,
  );
  const turns = findCorners(segments.filter(isGraded), structure).map(({ angle }) =>
    Math.min(1, angle / (Math.PI / 2)),
  );
  const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);
  return { waves: sum([...layers, ...bodies]), corners: (sum(turns) * PER_CORNER * 2) / grading.growth };
}

/** Refuses, before any meshing, a structure that is sure to need more than the solver's vertices or `mostCells`. */
export function admitStructure(structure: Structure, segments: Segment[], grading: Grading, mostCells: number): void {
  const { waves, corners } = forecastVertices(structure, segments, grading);
  const count = waves + corners;
  if (count <= Math.min(MAX_VERTICES, mostCells / CELLS_PER_VERTEX)) return;
  const limit =
    count > MAX_VERTICES
      ? `the solver takes ${rounded(MAX_VERTICES)}`
      : `the memory allowed holds ${rounded(mostCells / CELLS_PER_VERTEX)}`;
  const size = [structure.x, structure.y].map(([min, max]) => formatQuantity(max - min, "length", 3)).join(" by ");
  const cure =
    waves > corners
      ? `The box, ${size}, is many wavelengths large at ${formatQuantity(grading.frequency, "frequency", 3)}. Check the units, lower the highest frequency, or solve a shorter piece and cascade it.`
      : "The layout has too many corners. Solve one cell and cascade it, or draw fewer fingers, vias and details.";
  throw new TooLarge(`this model needs a mesh of ${rounded(count)} vertices or more, and ${limit}. ${cure}`);
}

export function admitMesh({ points }: Pick<Mesh, "points">): void {
  if (points.length <= 3 * MAX_VERTICES) return;
  throw new TooLarge(
    `this model's mesh has ${rounded(points.length / 3)} vertices, and the solver takes ${rounded(MAX_VERTICES)}. Solve a smaller piece, or ask for less accuracy.`,
  );
}
