import { cellFrames, type Form } from "./assemble.js";
import type { Location } from "./locate.js";
import { evaluate } from "./polynomial.js";
import { type Section, sectionFields } from "./section.js";
import { curl, type Field } from "./shapes.js";
import { type CellTerms, cellTerms, type Space, singularCount } from "./space.js";

/** A field (mass) and its curl at a point, as linear maps of some unknowns: x, y, z per unknown. */
export type PointMap = { unknowns: number[] } & Record<Form["kind"], Float64Array>;

/** Per number of singular vertices, the functions of a cell and their curls. */
type Functions = Record<Form["kind"], Field[]>[];

/** On the metal's edge itself the field is infinite; it is taken this far off, in cells. */
const NEAREST_TO_EDGE = 1e-6;

function mapperOf(
  space: Space,
  functions: Functions,
  termsOf: (cell: number) => CellTerms,
): (at: Location) => PointMap {
  const cached = new Map<number, CellTerms & ReturnType<typeof cellFrames>>();
  return ({ cell, lambda }) => {
    const element = cached.get(cell) ?? { ...termsOf(cell), ...cellFrames(space.mesh, cell) };
    cached.set(cell, element);
    const { shapes, unknowns, weights } = element;
    const singular = singularCount(space.mesh, cell);
    const rho = Math.max(
      NEAREST_TO_EDGE,
      lambda.subarray(0, singular).reduce((rest, value) => rest - value, 1),
    );
    const components = (kind: Form["kind"]): Float64Array => {
      const values = new Float64Array(3 * shapes.length);
      for (let i = 0; i < shapes.length; i++) {
        const field = functions[singular][kind][shapes[i]];
        for (let k = 0; k < 3; k++) {
          const component = weights[i] * evaluate(field[k], lambda, rho);
          for (let axis = 0; axis < 3; axis++) values[3 * i + axis] += component * element[kind][3 * k + axis];
        }
      }
      return values;
    };
    return { unknowns, mass: components("mass"), curl: components("curl") };
  };
}

/** Evaluates the basis functions of a tetrahedral mesh. */
export function volumeMapper(space: Space): (at: Location) => PointMap {
  const functions = space.shapes.map((shapes, singular) => ({
    mass: shapes.map(({ field }) => field),
    curl: shapes.map(({ field }) => curl(field, { dimension: 3, singular })),
  }));
  return mapperOf(space, functions, (cell) => cellTerms(space, cell));
}

/** Evaluates the basis functions of a cross-section: per unit of each unknown (0), or of its derivative by x (1). */
export function sectionMapper({ space, cells }: Section, derivative: 0 | 1): (at: Location) => PointMap {
  const functions = space.shapes.map((shapes, singular) => ({
    mass: sectionFields(shapes, { dimension: 2, singular }, "mass")[derivative],
    curl: sectionFields(shapes, { dimension: 2, singular }, "curl")[derivative],
  }));
  return mapperOf(space, functions, (cell) => cells[cell]);
}
