import { PolderError } from "../common/errors.js";
import { buildStructure } from "../geometry/build.js";
import { rectangle } from "../geometry/polygons.js";
import type { Model } from "../model/model.js";
import { ringsToPolygons } from "./layout-merge.js";
import type { LayoutLayer } from "./layout-types.js";

export interface MaskOptions {
  /** Draw what is etched away rather than the metal. */
  slots?: boolean;
  /** The length of line beyond each reference plane, m. Default: as in a solve. */
  feed?: number;
}

/** The sheets of a whole model within its box, as the layers 1/0, 2/0 and so on. */
export function maskLayers(model: Model, { slots, feed }: MaskOptions = {}): LayoutLayer[] {
  if (model.kind === "mesh") throw new PolderError("a given mesh has no sheets from which to make a mask.");
  const { x, y, sheets } = buildStructure(model, { feed });
  return sheets.map(({ rings }, i) => ({
    name: `${i + 1}/0`,
    polygons: ringsToPolygons(slots ? [rectangle(...x, ...y), ...rings] : rings),
  }));
}
