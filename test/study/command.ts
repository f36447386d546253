import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

export const polderIn = (cwd: string, ...args: string[]) =>
  spawnSync(process.execPath, [MAIN, ...args], { cwd, encoding: "utf8" });

/** The finished points in a study's folder, each with the time it was written. */
export function pointsIn(folder: string): Record<string, number> {
  const points = join(folder, "points");
  const names = existsSync(points) ? readdirSync(points).filter((name) => name.endsWith(".json")) : [];
  return Object.fromEntries(names.map((name) => [name, statSync(join(points, name)).mtimeMs]));
}

/** Starts a study on one thread and sends it a signal once `count` points are stored. Returns how it ended. */
export async function interrupt(cwd: string, study: string, output: string, count: number, signal: NodeJS.Signals) {
  const child = spawn(process.execPath, [MAIN, "study", study, "-o", output, "--threads", "1"], {
    cwd,
    stdio: "ignore",
  });
  const ended = once(child, "exit");
  while (child.exitCode === null && Object.keys(pointsIn(join(cwd, output))).length < count) await sleep(5);
  child.kill(signal);
  const [code, by] = await ended;
  return by ?? code;
}
