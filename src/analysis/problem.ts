import type { Complex } from "../common/complex.js";
import { C0 } from "../common/constants.js";
import type { MediumTerm, OperatingPoint } from "../fem/media.js";
import { buildSection } from "../fem/section.js";
import type { Order } from "../fem/shapes.js";
import { buildSpace, MAX_VERTICES, traceMap } from "../fem/space.js";
import { surfaceTerms } from "../fem/surface.js";
import type { Pieced } from "../geometry/pieces.js";
import type { Analysis } from "../linalg/index.js";
import { type Domain, isOpen, loadedFaces, type WavePort } from "../mesh/domain.js";
import { type Mesh, surfaceMesh } from "../mesh/mesh.js";
import { domainTerms } from "./edge-loss.js";
import { modeAt } from "./line-model.js";
import { onMesh, type ReducedLine, reduceLine } from "./line-reduce.js";
import { higherModes, propagates } from "./line-spectrum.js";
import { buildLineSystem, type LineSystem } from "./line-system.js";
import { coupleLumpedPort, coupleWavePort, type PortCoupling } from "./port-coupling.js";
import { meshRounding, refuseTooLow } from "./rounding.js";
import { type Run, within } from "./run.js";
import { layerLengths } from "./termination.js";
import { assembleSystem, numberUnknowns, type Termination, type VolumeSystem } from "./volume-system.js";

/** A domain's equations with its ports, ready to be solved within the range of some operating points. */
export interface Problem {
  domain: Domain;
  media: MediumTerm[];
  system: VolumeSystem;
  analysis: Analysis;
  ports: PortCoupling[];
  /** The unknowns in the seam before it and in the one after it, in the order that all seams share. */
  seams: readonly [Int32Array, Int32Array];
  points: readonly OperatingPoint[];
  /** The modes besides the main one that travel in the ports' lines at the highest frequency. */
  travelling: { port: number; gamma: Complex }[];
}

export interface ProblemOptions {
  order: Order;
  points: readonly OperatingPoint[];
  /** The residual at which a port's mode counts as solved, if not the usual one. */
  modeTolerance?: number;
  /** The domain's terms, if they are known already. */
  media?: MediumTerm[];
  /** Sees the size of the problem before it is factorised, and may throw. */
  admit?: (analysis: Analysis) => void;
  /** The lengths of further layers behind those of a port's line. */
  moreLayers?: (line: ReducedLine) => Complex[];
}

const highestOf = (points: readonly OperatingPoint[]): OperatingPoint =>
  points.reduce((a, b) => (b.frequency > a.frequency ? b : a));

/**
 * A frequency well below the first resonance of a box as large as the mesh. Norms and preconditioners never go lower:
 * they would gain nothing, and lose digits between the static fields and the others.
 */
export function staticFrequency({ points }: Mesh): number {
  const extent = (axis: number): number => {
    const values = points.filter((_, at) => at % 3 === axis).sort();
    return values[values.length - 1] - values[0];
  };
  return C0 / (50 * Math.max(extent(0), extent(1), extent(2)));
}

/** The edges that a wave port shares with its neighbours. Their gauges agree if each tree takes these first. */
function borderEdges({ ports }: Domain, port: WavePort): [number, number][] {
  const edgesOf = ({ faces }: WavePort): number[] =>
    Array.from(faces, (_, at) => faces[at - (at % 3 ? 1 : 0)] * MAX_VERTICES + faces[at + (at % 3 ? 0 : 2)]);
  const others = new Set(ports.flatMap((other) => (other.kind === "wave" && other !== port ? edgesOf(other) : [])));
  const shared = edgesOf(port).filter((key) => others.has(key));
  return shared.sort((a, b) => a - b).map((key) => [Math.floor(key / MAX_VERTICES), key % MAX_VERTICES]);
}

/** The equations of a wave port's line. */
export async function portSystem(
  run: Run,
  domain: Domain,
  port: WavePort,
  options: ProblemOptions,
): Promise<LineSystem> {
  const faces = { ...surfaceMesh(domain.mesh, port.faces), axis: port.inward };
  const section = buildSection(faces, options.order, borderEdges(domain, port));
  return buildLineSystem(run.engine, section, {
    media: options.media ?? (await domainTerms(run.engine, domain, options.order, options.points)),
    paths: port.paths,
    share: domain.mirrored ? 0.5 : 1,
    frequency: highestOf(options.points).frequency,
  });
}

/** The line of a wave port, with models of its main modes. */
export async function portLine(
  run: Run,
  domain: Domain,
  port: WavePort,
  options: ProblemOptions,
): Promise<ReducedLine> {
  const system = await portSystem(run, domain, port, options);
  refuseTooLow(system.rounding, options.points);
  return reduceLine(run, system, options.points, options.modeTolerance);
}

/** γ of the least cut-off modes besides the main one. */
export async function otherRates(
  run: Run,
  { system, branches }: ReducedLine,
  point: OperatingPoint,
): Promise<Complex[]> {
  const modes = await higherModes(run.engine, system, point, onMesh(branches[0], modeAt(branches[0].model, point)), 2);
  return modes.map(({ gamma }) => gamma);
}

export async function terminate(
  run: Run,
  domain: Domain,
  port: WavePort,
  options: ProblemOptions,
): Promise<Termination & { travelling: Complex[] }> {
  const line = await portLine(run, domain, port, options);
  const top = highestOf(options.points);
  const highest = await otherRates(run, line, top);
  const regions = [...new Set(line.system.section.space.mesh.regions)];
  // An open line's other modes are radiation. Matched layers turn their γ as a ferrite does that of its own waves.
  const open = isOpen(domain);
  const travelling = open ? [] : highest.filter(propagates);
  const biases = regions.flatMap((region) => {
    const bias = domain.materials[region].ferrite?.direction;
    return bias ? [bias.reduce((sum, b, i) => sum + b * port.inward[i], 0)] : [];
  });
  const lengths = layerLengths({
    feed: Math.max(port.depth, line.system.width / 100),
    highest,
    lowest: travelling.length > 0 ? await otherRates(run, line, options.points[0]) : [],
    beta: -modeAt(line.branches[0].model, top).sigma[1],
    frequency: top.frequency,
    magnetostatic: biases.length === 0 && !open ? "none" : biases.some((along) => along !== 0) ? "both" : "forward",
  });
  return { line, lengths: [...lengths, ...(options.moreLayers?.(line) ?? [])], travelling };
}

export async function buildProblem(run: Run, domain: Domain, options: ProblemOptions): Promise<Problem> {
  const { order, points } = options;
  refuseTooLow(meshRounding(domain.mesh), points);
  const media = await domainTerms(run.engine, domain, order, points);
  const waves = domain.ports.filter((port) => port.kind === "wave");
  const terminations: Termination[] = [];
  const travelling: Problem["travelling"] = [];
  for (const [i, port] of waves.entries()) {
    const part = within(run, (0.3 * i) / waves.length, (0.3 * (i + 1)) / waves.length, "port ");
    const termination = await terminate(part, domain, port, { ...options, media });
    terminations.push(termination);
    travelling.push(...termination.travelling.map((gamma) => ({ port: domain.ports.indexOf(port), gamma })));
  }

  await run.report("assembling", 0.3);
  const seams = (domain.seams ?? [undefined, undefined]).map((faces) =>
    faces?.length ? buildSpace({ ...surfaceMesh(domain.mesh, faces), axis: [1, 0, 0] }, order) : undefined,
  );
  const tree = [...terminations.map(({ line }) => line.system.section.space), ...seams].flatMap(
    (face) => face?.tree ?? [],
  );
  const space = buildSpace(domain.mesh, order, { tree, loaded: loadedFaces(domain) });
  const numbering = numberUnknowns(space, terminations);
  const frequency = Math.max(highestOf(points).frequency, staticFrequency(domain.mesh));
  const [analysis, system] = await Promise.all([
    run.engine.analyse(numbering.pattern),
    assembleSystem(run.engine, numbering, media, surfaceTerms(domain), frequency),
  ]);
  const ports = domain.ports.map((port) =>
    port.kind === "wave"
      ? coupleWavePort(system.terminations[waves.indexOf(port)], port.depth)
      : coupleLumpedPort(space, port),
  );
  options.admit?.(analysis);
  const [before, after] = seams.map((face) => (face ? traceMap(space, face) : new Int32Array()));
  return { domain, media, system, analysis, ports, seams: [before, after], points, travelling };
}

/** The problems of all pieces of a row. */
export async function buildRow(run: Run, row: Pieced<Domain>, options: ProblemOptions): Promise<Pieced<Problem>> {
  const pieces: Problem[] = [];
  for (const [p, domain] of row.pieces.entries()) {
    pieces.push(await buildProblem(within(run, p / row.pieces.length, (p + 1) / row.pieces.length), domain, options));
  }
  if (pieces.slice(1).some(({ seams }) => seams[0].length !== pieces[0].seams[1].length))
    throw new Error("The seams of a row have different unknowns");
  return { ...row, pieces };
}
