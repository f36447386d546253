import type { Material } from "../model/material.js";
import { layersOf, type Model, type Part } from "../model/model.js";
import { isZero } from "../model/tensor.js";

/** The entries xy, yx, yz and zy, which change sign under y → −y. */
const ODD_ENTRIES = [1, 3, 5, 7];

function keepsMirror({ permittivity, permeability, ferrite }: Material): boolean {
  // Bias is an axial vector: the mirror reverses its x and z components.
  if (ferrite?.direction && (ferrite.direction[0] !== 0 || ferrite.direction[2] !== 0)) return false;
  return ODD_ENTRIES.every((entry) => isZero(permittivity[entry]) && isZero(permeability[entry]));
}

function isSymmetricPart(part: Part): boolean {
  if (part.kind === "repeat") return part.chain.every(isSymmetricPart);
  return part.kind !== "idc" || part.fingers % 2 === 1;
}

/** Whether shapes and materials are their own image in y = 0, so that a magnetic wall there may halve the model. */
export function isMirrorSymmetric(model: Model): boolean {
  return (
    model.layout.chain.every(isSymmetricPart) && layersOf(model.stack).every((layer) => keepsMirror(layer.material))
  );
}
