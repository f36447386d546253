import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export interface Cluster {
  run(cwd: string, command: string, ...args: string[]): Promise<{ status: number; stdout: string; stderr: string }>;
  stop(): Promise<void>;
}

const SCRIPT = fileURLToPath(new URL("../../scripts/test-slurm.sh", import.meta.url));
const UNAVAILABLE = 77;

/** The cluster's network is its own, so commands are handed to this, inside it. It ends with its input. */
const RELAY = `
  console.log("ready");
  require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
    const [cwd, command, ...args] = JSON.parse(line);
    const { status, stdout, stderr } = require("node:child_process").spawnSync(command, args, { cwd, encoding: "utf8" });
    console.log(JSON.stringify({ status, stdout, stderr }));
  });`;

/** A one-node Slurm, or null where this machine cannot run one. */
export async function startCluster(): Promise<Cluster | null> {
  if (process.platform !== "linux") return null;
  const child = spawn(SCRIPT, [process.execPath, "-e", RELAY], { stdio: ["pipe", "pipe", "inherit"] });
  const ended = once(child, "exit");
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  if ((await lines.next()).done) {
    const [code] = await ended;
    if (code === UNAVAILABLE) return null;
    throw new Error(`Slurm is installed, but its script ended with ${code}.`);
  }
  return {
    async run(...command) {
      child.stdin.write(`${JSON.stringify(command)}\n`);
      return JSON.parse((await lines.next()).value);
    },
    async stop() {
      child.stdin.end();
      await ended;
    },
  };
}
