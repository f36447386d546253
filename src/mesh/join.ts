import { TooLarge } from "../common/errors.js";
import { MAX_VERTICES } from "../fem/space.js";
import { snap } from "../geometry/grid.js";
import type { Pieced } from "../geometry/pieces.js";
import type { Domain } from "./domain.js";

type Meshed = Pick<Domain, "mesh" | "materials">;

/** Whether a row is short enough for `joinMeshes`. */
export const isJoinable = ({ pieces, places }: Pieced<Meshed>): boolean =>
  places.reduce((sum, { piece }) => sum + pieces[piece].mesh.points.length / 3, 0) <= MAX_VERTICES;

/** The cells, metal and materials of a row as one mesh, to be drawn or written. */
export function joinMeshes(row: Pieced<Meshed>): Meshed {
  const { pieces, places } = row;
  if (places.length === 1) return pieces[0];
  if (!isJoinable(row)) {
    throw new TooLarge(
      `this chain's mesh, written out, has over ${MAX_VERTICES} vertices. Sample its fields in a plane.`,
    );
  }
  const [points, tangents]: [number[], Meshed["mesh"]["tangents"]] = [[], []];
  const known = new Map<string, number>();
  const numbers = places.map(({ piece }) => new Int32Array(pieces[piece].mesh.points.length / 3));
  for (const singular of [true, false]) {
    places.forEach(({ piece, shift }, place) => {
      const { mesh } = pieces[piece];
      for (let v = singular ? 0 : mesh.tangents.length; v < (singular ? mesh.tangents : numbers[place]).length; v++) {
        const at = [snap(mesh.points[3 * v] + shift), mesh.points[3 * v + 1], mesh.points[3 * v + 2]];
        if (!known.has(at.join())) {
          known.set(at.join(), points.push(...at) / 3 - 1);
          if (singular) tangents.push(mesh.tangents[v]);
        }
        numbers[place][v] = known.get(at.join()) ?? 0;
      }
    });
  }
  const joined = (part: "cells" | "electric", corners: number): Int32Array => {
    const all = Int32Array.from(
      places.flatMap(({ piece }, place) => Array.from(pieces[piece].mesh[part], (v) => numbers[place][v])),
    );
    for (let at = 0; at < all.length; at += corners) all.subarray(at, at + corners).sort();
    return all;
  };
  const materials = new Map(pieces.flatMap((piece) => piece.materials.map((one) => [JSON.stringify(one), one])));
  const keys = [...materials.keys()];
  const regionOf = pieces.map((piece) => piece.materials.map((one) => keys.indexOf(JSON.stringify(one))));
  const regions = Int32Array.from(
    places.flatMap(({ piece }) => Array.from(pieces[piece].mesh.regions, (region) => regionOf[piece][region])),
  );
  const [cells, electric] = [joined("cells", 4), joined("electric", 3)];
  return {
    mesh: { dimension: 3, points: Float64Array.from(points), cells, regions, electric, tangents },
    materials: [...materials.values()],
  };
}
