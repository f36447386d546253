import { type Command, InvalidArgumentError } from "commander";
import { accuracyOption, jsonOption, setOption, threadsOption } from "./options.js";
import type { SolveCommandOptions } from "./solve-run.js";

/** A positive number with one of the given units, as a multiple of the first. */
export function amount(units: Record<string, number>, example: string): (text: string) => number {
  return (text) => {
    const [, number, unit] = /^\s*([\d.]+)\s*([a-z]+)\s*$/i.exec(text) ?? [];
    const value = Number(number) * units[unit?.toLowerCase()];
    if (value > 0) return value;
    throw new InvalidArgumentError(`Give an amount with its unit, such as ${example}.`);
  };
}

export function register(program: Command): void {
  program
    .command("solve")
    .description("solve a model in 3D for its S-parameters and fields")
    .argument("<model>", "the model file")
    .option("-o, --output <folder>", "the result folder (default: the model's name with .polder)")
    .addOption(accuracyOption())
    .addOption(setOption())
    .addOption(threadsOption())
    .option("--direct", "factorise at every frequency rather than build a reduced model")
    .option(
      "--time-limit <time>",
      "refine no further than fits in this time (default: 10min)",
      amount({ s: 1, min: 60, h: 3600 }, "90s or 2h"),
    )
    .option(
      "--memory-limit <size>",
      "use no more memory (default: 80 % of what is free)",
      amount({ mb: 2 ** 20, gb: 2 ** 30 }, "4GB"),
    )
    .addOption(jsonOption())
    .action(async (file: string, options: SolveCommandOptions) => {
      await (await import("./solve-run.js")).run(file, options);
    });
}
