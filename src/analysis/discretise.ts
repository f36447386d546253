import { PolderError, TooLarge } from "../common/errors.js";
import { isLossy } from "../fem/metal.js";
import { gmshDomain } from "../formats/gmsh-domain.js";
import { buildStructure } from "../geometry/build.js";
import { sliceAt } from "../geometry/crop.js";
import { cutIntoPieces, inOnePiece, neighboursOf, type Pieced } from "../geometry/pieces.js";
import { planeOf, type Structure } from "../geometry/structure.js";
import { halve, hasMirrorPlane } from "../geometry/symmetry.js";
import type { Domain } from "../mesh/domain.js";
import { generateDomain } from "../mesh/generate.js";
import { type OpenFace, withMatchedLayers } from "../mesh/matched-layers.js";
import { planSeams } from "../mesh/seam.js";
import type { Grading } from "../mesh/sizing.js";
import { WALL_NAMES, type WallName } from "../model/drawing.js";
import { type DrawnModel, type Model, metalsOf, plainLine } from "../model/model.js";
import { meshOf } from "../model/resolve-mesh.js";
import { mostCells } from "./budget.js";
import { thicknessDoubts, withRealMetal, withSolidMetal } from "./real-metal.js";

/** Choices that the answer does not depend on, beyond its error. They exist to show that. */
export interface MeshOptions {
  /** Length of line meshed beyond each reference plane of a chain, m. Default: half the strip and one slot. */
  feed?: number;
  /** Mesh the whole model even where a mirror wall could halve it. */
  whole?: boolean;
  /** Mesh a chain from end to end even where its cells recur. */
  uncut?: boolean;
  /** Bytes. A model whose matrices are sure not to fit is refused before it is meshed. */
  memoryLimit?: number;
}

const highest = ({ frequencies }: Model): number => frequencies[frequencies.length - 1];

/** The walls of an open model: all but its backing, its mirror plane, and the sides that hold wave ports. */
function openFaces(structure: Structure, { enclosure, stack }: DrawnModel): OpenFace[] {
  const isClosed = (name: WallName): boolean =>
    (name === "floor" && stack.backing !== null) ||
    (name === "yMin" && structure.mirrored) ||
    structure.ports.some((port) => port.kind === "wave" && port.side === name);
  return (enclosure ? [] : WALL_NAMES.filter((name) => !isClosed(name))).map((name) => {
    const { axis, inward } = planeOf(structure, name);
    return { axis, outward: inward > 0 ? -1 : 1 };
  });
}

/** A structure's domain with the model's real metal and open walls. Those across `closedAxis` do not matter. */
function finished(
  domain: Domain,
  structure: Structure,
  model: DrawnModel,
  grading: Grading,
  closedAxis?: number,
): Domain {
  const open = openFaces(structure, model).filter(({ axis }) => axis !== closedAxis);
  return withMatchedLayers(withRealMetal(domain, structure, model.stack), open, grading, model.frequencies[0]);
}

/** The domain of a model, meshed with the given growth. A given mesh stays as it is. */
export function discretise(model: Model, growth: number, options: MeshOptions = {}): Domain {
  if (model.kind === "mesh") return gmshDomain(meshOf(model.mesh), model.mesh.mapping);
  const { feed, whole = false, memoryLimit = Infinity } = options;
  const structure = buildStructure(model, { feed, half: !whole });
  const grading = { growth, frequency: highest(model) };
  return finished(generateDomain(structure, grading, mostCells(memoryLimit)), structure, model, grading);
}

/** Each costs about a millisecond at every frequency. */
const MOST_PLACES = 2000;

/** The same, but a chain in which the same cells recur comes as those cells. */
export function discretiseInPieces(model: Model, growth: number, options: MeshOptions = {}): Pieced<Domain> {
  const { feed, whole = false, uncut = false, memoryLimit = Infinity } = options;
  const row = model.kind === "chain" && !uncut && cutIntoPieces(model, { feed, half: !whole });
  if (!row) return inOnePiece(discretise(model, growth, options));
  if (row.places.length > MOST_PLACES) {
    throw new TooLarge(
      `this chain falls into ${row.places.length} pieces, and the limit is ${MOST_PLACES}. Solve fewer cells, or find the waves of an endless row with eigen --bloch.`,
    );
  }
  const grading = { growth, frequency: highest(model) };
  const plans = planSeams(row.pieces, grading);
  const pieces = row.pieces.map((structure, i): Domain => {
    const bare = generateDomain(structure, grading, mostCells(memoryLimit), plans[i]);
    const domain = finished(bare, structure, model, grading);
    const seams = neighboursOf(row, i).map((has, end) => (has ? domain.ports[end] : undefined));
    const [before, after] = seams.map((port) => (port?.kind === "wave" ? port.faces : new Int32Array()));
    return { ...domain, ports: domain.ports.filter((port) => !seams.includes(port)), seams: [before, after] };
  });
  return { ...row, pieces };
}

/** A short piece of the line at a model's port 1. */
function lineStructure(model: DrawnModel, { feed, whole }: MeshOptions): Structure {
  if (model.kind === "chain")
    return buildStructure(plainLine(model), { feed: feed ?? model.layout.cpw.slot / 4, half: !whole });
  const structure = buildStructure(model);
  const [port] = structure.ports;
  if (port.kind !== "wave") throw new PolderError("port 1 is lumped, so it has no line whose modes could be found.");
  const slice = sliceAt(structure, port);
  return !whole && hasMirrorPlane(slice) ? halve(slice) : slice;
}

/**
 * A domain whose first port has the cross-section of the model's port 1, with as little behind it as may be.
 * A cross-section is small enough for its metal to be meshed.
 */
export function discretiseLine(model: Model, growth: number, options: MeshOptions = {}): Domain {
  if (model.kind === "mesh") return discretise(model, growth);
  const grading = { growth, frequency: highest(model) };
  const structure = withSolidMetal(lineStructure(model, options), model.stack, grading);
  const [port] = structure.ports;
  const ends = port.kind === "wave" ? planeOf(structure, port.side).axis : undefined;
  return finished(generateDomain(structure, grading), structure, model, grading, ends);
}

/** What the solver leaves out of a model, in a volume or in its cross-section. */
export function simplifications(model: Model, dimension: 2 | 3 = 3): string[] {
  if (model.kind === "mesh") return [];
  const isThick = dimension === 3 && metalsOf(model.stack).some(({ thickness }) => thickness > 0);
  const warnings = isThick ? thicknessDoubts(buildStructure(model), model.stack) : [];
  const thin = metalsOf({ ...model.stack, backing: null }).find((metal) => isLossy(metal) && metal.thickness === 0);
  if (thin)
    warnings.push(
      `the ${thin.name} has no thickness, so it is solved as a perfect conductor. Give one to get its loss.`,
    );
  return warnings;
}
