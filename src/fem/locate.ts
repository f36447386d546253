import type { Mesh } from "../mesh/mesh.js";
import { cellFrames } from "./assemble.js";

/** A point as a cell and its barycentric coordinates there. */
export interface Location {
  cell: number;
  lambda: Float64Array;
}

/** A bounding box, as the least x, y, z and then the greatest, with two halves or with some cells. */
interface Node {
  box: number[];
  halves?: [Node, Node];
  cells: number[];
}

const LEAF_CELLS = 8;
/** A point may lie this far outside a cell, in barycentric coordinates. */
const SLACK = 1e-9;

function buildTree(boxes: number[][], cells: number[]): Node {
  const box = [0, 1, 2, 3, 4, 5].map((i) =>
    cells.reduce((bound, cell) => (i < 3 ? Math.min : Math.max)(bound, boxes[cell][i]), boxes[cells[0]][i]),
  );
  if (cells.length <= LEAF_CELLS) return { box, cells };
  const sides = [0, 1, 2].map((axis) => box[axis + 3] - box[axis]);
  const axis = sides.indexOf(Math.max(...sides));
  cells.sort((a, b) => boxes[a][axis] + boxes[a][axis + 3] - boxes[b][axis] - boxes[b][axis + 3]);
  const middle = cells.length >> 1;
  return { box, cells: [], halves: [buildTree(boxes, cells.slice(0, middle)), buildTree(boxes, cells.slice(middle))] };
}

/** Finds the cell that holds a point; null outside the mesh. On a face it takes the cell that reaches higher in z. */
export function createLocator(mesh: Mesh): (x: number, y: number, z: number) => Location | null {
  const { points, cells, dimension } = mesh;
  const corners = dimension + 1;
  const all = Array.from(mesh.regions, (_, cell) => cell);
  const boxes = all.map((cell) => {
    const along = (axis: number): number[] =>
      Array.from({ length: corners }, (_, i) => points[3 * cells[corners * cell + i] + axis]);
    const [low, high] = [Math.min, Math.max].map((bound) => [0, 1, 2].map((axis) => bound(...along(axis))));
    const margin = SLACK * Math.hypot(...high.map((value, axis) => value - low[axis]));
    return [...low.map((value) => value - margin), ...high.map((value) => value + margin)];
  });
  const gradients = all.map((cell) => cellFrames(mesh, cell).mass);
  const root = buildTree(boxes, all);

  return (x, y, z) => {
    let found: Location | null = null;
    const pending = [root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const { box } = node;
      if (!(x >= box[0] && y >= box[1] && z >= box[2] && x <= box[3] && y <= box[4] && z <= box[5])) continue;
      if (node.halves) pending.push(...node.halves);
      for (const cell of node.cells) {
        const origin = 3 * cells[corners * cell];
        const g = gradients[cell];
        const lambda = Float64Array.of(1, 0, 0, 0);
        for (let k = 0; k < dimension; k++) {
          lambda[k + 1] =
            g[3 * k] * (x - points[origin]) +
            g[3 * k + 1] * (y - points[origin + 1]) +
            g[3 * k + 2] * (z - points[origin + 2]);
          lambda[0] -= lambda[k + 1];
        }
        if (Math.min(lambda[0], lambda[1], lambda[2], lambda[3]) < -SLACK) continue;
        if (!found || boxes[cell][5] > boxes[found.cell][5]) found = { cell, lambda };
      }
    }
    return found;
  };
}
