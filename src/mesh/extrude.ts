import type { Structure } from "../geometry/structure.js";
import { tetDeterminant } from "./mesh.js";
import type { Segment } from "./outline.js";
import type { Plan } from "./plan.js";
import { type CellSize, type Sizing, subdivide } from "./sizing.js";

export interface Vertex {
  size: CellSize;
  /** The box sides and metal edges that it must stay on. */
  segments: Segment[];
  /** Whether it lies in a sheet, an interface, the lid or the floor, and so must keep its height. */
  inPlane: boolean;
  /** Whether it lies on a metal edge. */
  singular: boolean;
}

/** A tetrahedral mesh open to change. */
export interface RoughMesh {
  points: Float64Array;
  vertices: Vertex[];
  /** Four vertices per tetrahedron, in an order that gives a positive volume; −1 marks one that is gone. */
  tets: Int32Array;
}

/** Two rungs of the ladder are at least this ratio apart. */
const RUNG_RATIO = 1.6;

/**
 * The heights of all vertices: the planes of the stack; the first cell of each metal edge, so that the cells around it
 * are square; and between those, steps that suit the finest column.
 */
function ladder(planes: number[], plan: Plan, { edges, firstCells }: Sizing): number[] {
  const fixed = [...planes];
  const wanted = edges.map(({ z }, i) => ({ z: z ?? 0, step: firstCells[i] })).sort((a, b) => a.step - b.step);
  for (const { z, step } of wanted) {
    for (const rung of [z - step, z + step]) {
      const inside = rung > planes[0] && rung < planes[planes.length - 1];
      if (inside && fixed.every((other) => Math.abs(other - rung) > step * (1 - 1 / RUNG_RATIO))) fixed.push(rung);
    }
  }
  fixed.sort((a, b) => a - b);
  const finest = plan.columns.reduce((a, b) => (b.size.thin < a.size.thin ? b : a));
  return fixed.flatMap((bottom, i) => {
    if (i + 1 === fixed.length) return [bottom];
    const cuts = subdivide(fixed[i + 1] - bottom, (z) => finest.sizeAt(bottom + z).thin);
    return [bottom, ...cuts.map((cut) => bottom + cut)];
  });
}

/** A column skips a rung when the step to the next one is at most this many wanted cells. */
const LONGEST_STEP = 1.25;

/**
 * Fills the box with tetrahedra by raising the plan's columns one at a time, from the sheet up and from the sheet down.
 * Raising a column by one step adds a tetrahedron over each triangle around it. The result conforms whatever the
 * steps are, so a column far from the metal's edges can skip the fine rungs of the ladder.
 */
export function extrude(structure: Structure, plan: Plan, sizing: Sizing): RoughMesh {
  const { columns, triangles } = plan;
  const heights = [
    ...structure.slabs.flatMap((slab) => [slab.bottom, slab.top]),
    ...structure.sheets.map(({ z }) => z),
  ];
  const planes = [...new Set(heights)].sort((a, b) => a - b);
  const levels = ladder(planes, plan, sizing);

  const coordinates: number[] = [];
  const vertices: Vertex[] = [];
  const addVertex = (column: number, z: number): number => {
    const { at, sizeAt } = columns[column];
    const segments = columns[column].segments.filter((segment) => segment.z === null || segment.z === z);
    const singular = segments.some((segment) => segment.z === z);
    coordinates.push(at[0], at[1], z);
    return vertices.push({ size: sizeAt(z), segments, inPlane: planes.includes(z), singular }) - 1;
  };
  const around: number[][] = columns.map(() => []);
  triangles.forEach((column, at) => {
    around[column].push(at - (at % 3));
  });

  const base = columns.map((_, column) => addVertex(column, 0));
  // Coarse columns go first on each rung, so that fine vertices connect to the coarse ones that they will merge with.
  const order = columns.map((_, i) => i).sort((a, b) => columns[b].size.thin - columns[a].size.thin);
  const tets: number[] = [];
  for (const rungs of [levels.filter((z) => z > 0), levels.filter((z) => z < 0).reverse()]) {
    const front = [...base];
    rungs.forEach((z, rung) => {
      for (const column of order) {
        const last = front[column];
        const reach = LONGEST_STEP * vertices[last].size.thin;
        if (!planes.includes(z) && Math.abs(rungs[rung + 1] - coordinates[3 * last + 2]) <= reach) continue;
        const raised = addVertex(column, z);
        for (const t of around[column]) {
          tets.push(front[triangles[t]], front[triangles[t + 1]], front[triangles[t + 2]], raised);
        }
        front[column] = raised;
      }
    });
  }

  const points = Float64Array.from(coordinates);
  for (let at = 0; at < tets.length; at += 4) {
    if (tetDeterminant(points, tets[at], tets[at + 1], tets[at + 2], tets[at + 3]) > 0) continue;
    [tets[at], tets[at + 1]] = [tets[at + 1], tets[at]];
  }
  return { points, vertices, tets: Int32Array.from(tets) };
}
