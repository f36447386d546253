import { PolderError } from "../common/errors.js";
import { gmshDomain } from "../formats/gmsh-domain.js";
import { buildStructure } from "../geometry/build.js";
import { sliceAt } from "../geometry/crop.js";
import { halve, hasMirrorPlane } from "../geometry/symmetry.js";
import type { Domain } from "../mesh/domain.js";
import { generateDomain } from "../mesh/generate.js";
import { type Model, metalsOf, plainLine } from "../model/model.js";
import { meshOf } from "../model/resolve-mesh.js";
import { mostCells } from "./budget.js";

/** Choices that the answer does not depend on, beyond its error. They exist to show that. */
export interface MeshOptions {
  /** Length of line meshed beyond each reference plane of a chain, m. Default: half the strip and one slot. */
  feed?: number;
  /** Mesh the whole model even where a mirror wall could halve it. */
  whole?: boolean;
  /** Bytes. A model whose matrices are sure not to fit is refused before it is meshed. */
  memoryLimit?: number;
}

const highest = ({ frequencies }: Model): number => frequencies[frequencies.length - 1];

/** The domain of a model, meshed with the given growth. A given mesh stays as it is. */
export function discretise(model: Model, growth: number, options: MeshOptions = {}): Domain {
  if (model.kind === "mesh") return gmshDomain(meshOf(model.mesh), model.mesh.mapping);
  const { feed, whole = false, memoryLimit = Infinity } = options;
  const structure = buildStructure(model, { feed, half: !whole });
  return generateDomain(structure, { growth, frequency: highest(model) }, mostCells(memoryLimit));
}

/** A domain whose first port has the cross-section of the model's port 1, with as little behind it as may be. */
export function discretiseLine(model: Model, growth: number, { feed, whole }: MeshOptions = {}): Domain {
  if (model.kind === "mesh") return discretise(model, growth);
  if (model.kind === "chain")
    return discretise(plainLine(model), growth, { feed: feed ?? model.layout.cpw.slot / 4, whole });
  const structure = buildStructure(model);
  const [port] = structure.ports;
  if (port.kind !== "wave") throw new PolderError("port 1 is lumped, so it has no line whose modes could be found.");
  const slice = sliceAt(structure, port);
  return generateDomain(!whole && hasMirrorPlane(slice) ? halve(slice) : slice, { growth, frequency: highest(model) });
}

/** What the solver leaves out of a model. */
export function simplifications(model: Model): string[] {
  if (model.kind === "mesh") return [];
  const warnings: string[] = [];
  const real = metalsOf(model.stack).find((metal) => metal.conductivity !== null || metal.thickness > 0);
  if (real) {
    const cure = model.kind === "chain" ? " polder estimate gives that loss." : "";
    warnings.push(
      `the ${real.name} is solved as a perfect conductor without thickness, so conductor loss is missing.${cure}`,
    );
  }
  if (!model.enclosure) {
    warnings.push(
      "the model has no enclosure, so it is solved in a wide metal box: nothing radiates, and the box may resonate.",
    );
  }
  return warnings;
}
