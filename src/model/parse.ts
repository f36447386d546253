import { type Place, PolderError } from "../common/errors.js";
import { checkModel } from "./check.js";
import { readDocument } from "./document.js";
import { raiseDoubts } from "./doubts.js";
import { brief, Fault, formatPath, type Path, type Warn } from "./fault.js";
import { LIMITS } from "./limits.js";
import { type Model, materialsOf, portCount, type Stack } from "./model.js";
import { isMapping, type Overrides, substitute } from "./parameters.js";
import { resolveLayout } from "./resolve-layout.js";
import { resolveStack } from "./resolve-stack.js";
import { resolveSweep } from "./resolve-sweep.js";
import type { CheckedModel, ModelInput } from "./schema.js";

export interface ModelOptions {
  /** The name of the file, for messages. */
  file?: string;
  /** Values that replace those under `parameters`. */
  set?: Overrides;
}

function resolvePorts(input: CheckedModel["ports"], count: number): Model["ports"] {
  const impedance = input?.impedance ?? { all: [50, 0] as const };
  if (impedance === "modal") return { impedance };
  if (!Array.isArray(impedance)) return { impedance: Array.from({ length: count }, () => impedance.all) };
  if (impedance.length === count) return { impedance };
  const ports = count === 1 ? "one port" : "two ports";
  throw new Fault(
    ["ports", "impedance"],
    `the model has ${ports}, but the list has ${impedance.length}. Give one per port.`,
  );
}

function resolveBiases(input: CheckedModel["bias"], stack: Stack): number[] | null {
  if (input === undefined) return null;
  const biased = materialsOf(stack).filter(({ ferrite }) => ferrite?.direction);
  if (biased.length === 1) return resolveSweep(input, LIMITS.biases, ["bias"]);
  const found = biased.length === 0 ? "none" : biased.map(({ name }) => brief(name)).join(" and ");
  throw new Fault(
    ["bias"],
    `a sweep needs exactly one ferrite with a field and a direction in the stack, which has ${found}.`,
  );
}

function assemble(input: CheckedModel, warn: Warn): Model {
  const stack = resolveStack(input, warn);
  const enclosure = input.enclosure ? { type: "pec" as const, width: input.enclosure.width } : null;
  const layout = resolveLayout(input.layout, enclosure, warn);
  return {
    stack,
    enclosure,
    layout,
    ports: resolvePorts(input.ports, portCount({ layout })),
    frequencies: resolveSweep(input.frequencies, LIMITS.frequencies, ["frequencies"]),
    biases: resolveBiases(input.bias, stack),
    accuracy: input.accuracy ?? "normal",
    warnings: [],
  };
}

function checkFormat(data: unknown): asserts data is Record<string, unknown> {
  if (!isMapping(data)) {
    throw new Fault(
      [],
      'this is not a model, which is a mapping with stack, layout and frequencies. "polder init" writes one.',
    );
  }
  // Checked first, since every other complaint about a later format would mislead.
  if (Number(data.version) > 1) {
    throw new Fault(["version"], `this Polder reads version 1 of the format, not ${data.version}. Update Polder.`);
  }
}

function resolve(data: unknown, set: Overrides, locate: (path: Path) => Place): Model {
  const warnings = new Set<string>();
  const warn: Warn = (path, doubt) => warnings.add(`${formatPath(path)}: ${doubt}`);
  let origins = new Map<string, string>();
  try {
    checkFormat(data);
    const substituted = substitute(data, set, warn);
    origins = substituted.origins;
    const model = assemble(checkModel(substituted.data), warn);
    raiseDoubts(model, warn);
    return { ...model, warnings: [...warnings] };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const where = formatPath(error.path);
    const origin = origins.has(where) ? ` (from ${origins.get(where)})` : "";
    throw new PolderError(where ? `${where}${origin}: ${error.message}` : error.message, locate(error.path));
  }
}

/** Checks and resolves a model given as an object with the shape of a model file. */
export function resolveModel(input: ModelInput, { file, set = {} }: ModelOptions = {}): Model {
  return resolve(input, set, () => ({ file }));
}

/** Reads a model from YAML or JSON. A fault is thrown as a PolderError with its line. */
export function parseModel(text: string, { file, set = {} }: ModelOptions = {}): Model {
  const { data, locate } = readDocument(text, file);
  return resolve(data, set, locate);
}
