import { buildStructure } from "../geometry/build.js";
import { isMirrorSymmetric } from "../geometry/symmetry.js";
import type { Domain } from "../mesh/domain.js";
import { generateDomain } from "../mesh/generate.js";
import type { Model } from "../model/model.js";

/** Choices that the answer does not depend on, beyond its error. They exist to show that. */
export interface MeshOptions {
  /** Length of line meshed beyond each reference plane, m. Default: half the strip and one slot. */
  feed?: number;
  /** Mesh the whole model even where a mirror wall could halve it. */
  whole?: boolean;
}

/** The domain of a model, meshed with the given growth. */
export function discretise(model: Model, growth: number, options: MeshOptions = {}): Domain {
  const { width, slot } = model.layout.cpw;
  const { feed = width / 2 + slot, whole = false } = options;
  const structure = buildStructure(model, { feed, half: !whole && isMirrorSymmetric(model) });
  return generateDomain(structure, { growth, frequency: model.frequencies[model.frequencies.length - 1] });
}

/** What the solver leaves out of a model. */
export function simplifications({ stack, enclosure }: Model): string[] {
  const warnings: string[] = [];
  const real = [stack.metal, stack.backing].find(
    (metal) => metal && (metal.conductivity !== null || metal.thickness > 0),
  );
  if (real) {
    warnings.push(
      `the ${real.name} is solved as a perfect conductor without thickness, so conductor loss is missing. polder estimate gives that loss.`,
    );
  }
  if (!enclosure) {
    warnings.push(
      "the model has no enclosure, so it is solved in a wide metal box: nothing radiates, and the box may resonate.",
    );
  }
  return warnings;
}
