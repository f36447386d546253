import type { SparsePattern } from "../linalg/index.js";
import { assemble, type Form, type Integrals, integrate } from "./assemble.js";
import { curl, type Order } from "./shapes.js";
import { type CellTerms, cellTerms, type Space } from "./space.js";

const cache = new Map<Order, Record<Form["kind"], Integrals[]>>();

function volumeIntegrals({ order, shapes }: Space): Record<Form["kind"], Integrals[]> {
  const table = (kind: Form["kind"]): Integrals[] =>
    shapes.map((functions, singular) => {
      const simplex = { dimension: 3, singular } as const;
      const fields = functions.map(({ field }) => (kind === "curl" ? curl(field, simplex) : field));
      return integrate(fields, fields, simplex);
    });
  const integrals = cache.get(order) ?? { curl: table("curl"), mass: table("mass") };
  cache.set(order, integrals);
  return integrals;
}

export const allCellTerms = (space: Space): CellTerms[] =>
  Array.from(space.mesh.regions, (_, cell) => cellTerms(space, cell));

/** The values of each form over a tetrahedral mesh, on a pattern that holds at least the mesh's couplings. */
export function assembleVolume(
  space: Space,
  cells: readonly CellTerms[],
  pattern: SparsePattern,
  forms: readonly Form[],
): Float64Array[] {
  const integrals = volumeIntegrals(space);
  const integrands = forms.map((form) => ({ form, integrals: integrals[form.kind] }));
  return assemble(space.mesh, cells, pattern, integrands);
}
