import type { Structure } from "../geometry/structure.js";
import { type Mesh, TET_FACES, tetDeterminant } from "./mesh.js";

function fail(fault: string): never {
  throw new Error(`The mesh is invalid: ${fault}`);
}

/** Each inner face has one tetrahedron on either side, and every other face lies in a side of the box. */
function checkConformity({ points, cells }: Mesh, bounds: (readonly [number, number])[]): void {
  const count = points.length / 3;
  const open = new Map<number, number>();
  for (let at = 0; at < cells.length; at += 4) {
    const sign = Math.sign(tetDeterminant(points, cells[at], cells[at + 1], cells[at + 2], cells[at + 3]));
    if (!sign) fail(`tetrahedron ${at / 4} is flat`);
    TET_FACES.forEach(([i, j, k], face) => {
      const [a, b, c] = [cells[at + i], cells[at + j], cells[at + k]];
      const inSide = bounds.some((range, axis) => {
        const value = points[3 * a + axis];
        return range.includes(value) && points[3 * b + axis] === value && points[3 * c + axis] === value;
      });
      if (inSide) return;
      const key = (a * count + b) * count + c;
      const side = face % 2 ? sign : -sign;
      if (open.get(key) === side) fail(`two tetrahedra overlap at the face ${a}, ${b}, ${c}`);
      if (!open.delete(key)) open.set(key, side);
    });
  }
  if (open.size) fail(`${open.size} inner faces have a tetrahedron on one side only`);
}

/** Throws unless the tetrahedra conform, fill each slab exactly and leave room for the singular functions. */
export function validateMesh(mesh: Mesh, { x, y, slabs }: Structure): void {
  const { points, cells, regions, tangents } = mesh;
  checkConformity(mesh, [x, y, [slabs[0].bottom, slabs[slabs.length - 1].top]]);
  const volumes = slabs.map(() => 0);
  regions.forEach((region, cell) => {
    const [a, b, c, d] = cells.subarray(4 * cell, 4 * cell + 4);
    volumes[region] += Math.abs(tetDeterminant(points, a, b, c, d)) / 6;
    if (c < tangents.length) fail(`tetrahedron ${cell} has a face between metal edges`);
  });
  slabs.forEach(({ bottom, top }, i) => {
    const exact = (x[1] - x[0]) * (y[1] - y[0]) * (top - bottom);
    if (Math.abs(volumes[i] / exact - 1) > 1e-9) fail(`layer ${i} has ${volumes[i] / exact} of its volume`);
  });
}
