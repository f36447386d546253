import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The result of `work` and the seconds it took. */
export async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

/** Median seconds of several runs, after one to warm up. */
export async function median(runs, work) {
  await work();
  const times = [];
  for (let run = 0; run < runs; run++) times.push((await timed(work)).seconds);
  return times.sort((a, b) => a - b)[runs >> 1];
}

/** Most bytes that this process has had resident. On Linux, getrusage would count those of its parent too. */
export function peakMemory() {
  if (process.platform !== "linux") return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(readFileSync("/proc/self/status", "utf8").match(/VmHWM:\s+(\d+)/)[1]);
}

/** Prints the head of a Markdown table, and returns the function that prints a row. */
export function table(caption, headings) {
  const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
  console.log(`\n${caption}\n`);
  row(...headings);
  row(...headings.map(() => "---"));
  return row;
}

export const count = (value) => value.toLocaleString("en");
export const megabytes = (bytes) => count(Math.round(bytes / 1e6));

/** Runs a program that prints one JSON value. */
export function runForJson(program, args, env = {}) {
  const options = { encoding: "utf8", env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "inherit"] };
  return JSON.parse(execFileSync(program, args.map(String), options));
}

export const isInstalled = (program) => !spawnSync(program, ["--help"]).error;

let folder;

/** A path in a folder that is removed when the process ends. */
export function scratchPath(name) {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), "polder-bench-"));
    process.on("exit", () => rmSync(folder, { recursive: true }));
  }
  return join(folder, name);
}
