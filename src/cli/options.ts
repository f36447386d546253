import { InvalidArgumentError, Option } from "commander";
import type { Accuracy } from "../model/model.js";

/** What the shared options add to a command's parsed options. */
export interface SharedOptions {
  json?: boolean;
  set?: Record<string, string>;
  threads?: number;
  accuracy?: Accuracy;
}

const MAX_THREADS = 256;

function parseAssignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const match = /^\s*\$?([^=\s]+)\s*=\s*(\S.*)$/.exec(text);
  if (!match) throw new InvalidArgumentError("Write name=value, as in --set bias=100kA/m.");
  return { ...earlier, [match[1]]: match[2].trim() };
}

function parseThreads(text: string): number {
  const threads = Number(text);
  if (Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS) return threads;
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_THREADS}.`);
}

function parseAccuracy(text: string): Accuracy {
  const level = text.toLowerCase();
  if (level === "draft" || level === "normal" || level === "fine") return level;
  const error = Number(text);
  if (error > 0 && error < 1) return error;
  throw new InvalidArgumentError("Give draft, normal, fine, or the wanted error in S between 0 and 1, such as 0.005.");
}

export const jsonOption = (): Option => new Option("--json", "print the result as JSON, in SI units");

export const setOption = (): Option =>
  new Option("--set <name=value>", "override a parameter of the model; may be repeated").argParser(parseAssignment);

export const threadsOption = (): Option =>
  new Option("--threads <count>", "number of threads (default: one per core)").argParser(parseThreads);

export const accuracyOption = (): Option =>
  new Option("--accuracy <level>", "draft, normal, fine, or the wanted error in S (default: the model's)").argParser(
    parseAccuracy,
  );

/** Writes a warning to standard error, over the progress bar if one is showing. */
export function warn(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}warning: ${message}\n`);
}

/** Writes the `--json` result to standard output. */
export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}
