import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type Network, parseModel, type StudyOptions } from "../../src/index.js";

export const EXAMPLES = fileURLToPath(new URL("../../examples/studies/", import.meta.url));

export const example = (name: string): string => readFileSync(EXAMPLES + name, "utf8");

export const CELL = example("models/crlh-cell.yaml");
export const LINE = example("models/yig-line.yaml");

export const modelOf =
  (text: string): StudyOptions["model"] =>
  (set) =>
    parseModel(text, { file: "model.yaml", set });

/** Seeded normal deviates. */
export function gaussian(seed: number): () => number {
  let state = (seed * 2654435761) % 2147483647;
  const uniform = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export function withNoise(network: Network, deviation: number, seed: number): Network {
  const next = gaussian(seed);
  const s = network.s.map((matrix) =>
    matrix.map((row) => row.map(([re, im]) => [re + deviation * next(), im + deviation * next()] as const)),
  );
  return { ...network, s };
}

/** A number from −1 to 1 that is fixed for each point but unrelated to its neighbours', as a new mesh's error is. */
export const jitter = (x: number[]): number =>
  (Math.sin(x.reduce((sum, value, k) => sum + value * (12989.8 + 7823.3 * k), 1)) * 43758.5453) % 1;
