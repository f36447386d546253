import { neg } from "../common/complex.js";
import { mediumTerms, type OperatingPoint } from "../fem/media.js";
import { buildSection, type Path } from "../fem/section.js";
import type { Order } from "../fem/shapes.js";
import { buildSpace } from "../fem/space.js";
import type { Structure } from "../geometry/structure.js";
import { type Analysis, analyse } from "../linalg/index.js";
import { endFace, type Mesh } from "../mesh/mesh.js";
import type { ModePair } from "./line-model.js";
import { reduceLine } from "./line-reduce.js";
import { higherModes, propagates } from "./line-spectrum.js";
import { buildLineSystem, type LineOptions } from "./line-system.js";
import { couplePort, type PortCoupling } from "./port-waves.js";
import type { Run } from "./run.js";
import { layerLengths } from "./termination.js";
import { assembleSystem, numberUnknowns, type PortPlan, type VolumeSystem } from "./volume-system.js";
import type { Complex } from "../common/complex.js";

/** A mesh's equations with its ports, ready to be solved at the given operating points. */
export interface Problem {
  system: VolumeSystem;
  analysis: Analysis;
  couplings: (PortCoupling & { rows: Int32Array })[];
  points: readonly OperatingPoint[];
  /** The main modes at each point, per port. */
  modes: ModePair[][];
  /** γ of the other modes that travel at the highest frequency. */
  travelling: Complex[];
}

export interface ProblemOptions {
  order: Order;
  points: readonly OperatingPoint[];
  /** Per port, where its voltage is taken. Default: across its slots. */
  paths?: readonly Path[][];
  /** Sees the size of the problem before its matrices are made, and may throw. */
  admit?: (analysis: Analysis) => void;
}

const isHalf = ({ walls }: Structure): boolean => walls.yMin === "magnetic";

/** From the strip to the ground, across each slot of a port that is meshed. */
export function slotPaths(structure: Structure): Path[][] {
  const across = ([strip, ground]: readonly [number, number], side: number): Path => [
    [side * strip, 0],
    [side * ground, 0],
  ];
  const sides = isHalf(structure) ? [1] : [1, -1];
  return structure.slots.flatMap((slot) => (slot ? [sides.map((side) => across(slot, side))] : []));
}

export function lineOptions(structure: Structure, points: readonly OperatingPoint[]): Omit<LineOptions, "paths"> {
  return {
    media: mediumTerms(structure.slabs.map(({ material }) => material)),
    share: isHalf(structure) ? 0.5 : 1,
    frequency: points.reduce((highest, { frequency }) => Math.max(highest, frequency), 0),
  };
}

function magnetostaticWaves({ slabs }: Structure): "none" | "forward" | "both" {
  const biases = slabs.flatMap(({ material }) => (material.ferrite?.direction ? [material.ferrite.direction] : []));
  return biases.length === 0 ? "none" : biases.some(([x]) => x !== 0) ? "both" : "forward";
}

export async function buildProblem(run: Run, structure: Structure, mesh: Mesh, options: ProblemOptions): Promise<Problem> {
  const { engine } = run;
  const { order, points, paths = slotPaths(structure) } = options;
  const shared = lineOptions(structure, points);
  const top = points.findIndex(({ frequency }) => frequency === shared.frequency);
  const plans: PortPlan[] = [];
  const portModes: ModePair[][] = [];
  const travelling: Complex[] = [];
  for (const [port, portPaths] of paths.entries()) {
    await run.report("port modes", (0.5 * port) / paths.length);
    const section = buildSection(endFace(mesh, structure.x[port]), order);
    const system = await buildLineSystem(engine, section, { ...shared, paths: portPaths });
    const { line, modes } = await reduceLine(engine, system, points);
    const others = async (i: number): Promise<Complex[]> =>
      (await higherModes(engine, system, points[i], modes[i][0].sigma, 2)).map(({ gamma }) => gamma);
    const highest = await others(top);
    const offset = structure.referencePlanes[port] - structure.x[port];
    const lengths = layerLengths({
      feed: Math.abs(offset),
      highest,
      lowest: highest.some(propagates) ? await others(0) : [],
      beta: neg(modes[top][0].sigma)[1],
      frequency: shared.frequency,
      magnetostatic: magnetostaticWaves(structure),
    });
    if (process.env.DEBUG) console.error("port", section.size, line.model.size, JSON.stringify(highest), lengths.length, performance.now());
    plans.push({ line, normal: port === 0 ? -1 : 1, offset, lengths });
    portModes.push(modes);
    travelling.push(...highest.filter(propagates));
  }

  await run.report("ordering", 0.5);
  const faces = plans.map(({ line }) => line.system.section.space);
  const numbering = numberUnknowns(buildSpace(mesh, order, faces), plans);
  const analysis = analyse(numbering.pattern);
  options.admit?.(analysis);
  await run.report("assembling", 0.75);
  const system = assembleSystem(numbering, shared.media, shared.frequency);
  const modes = points.map((_, i) => portModes.map((perPoint) => perPoint[i]));
  return { system, analysis, couplings: system.ports.map(couplePort), points, modes, travelling };
}
