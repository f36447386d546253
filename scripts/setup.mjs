// Makes a fresh clone ready to run: installs the dependencies if they are missing, and builds.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const root = new URL("..", import.meta.url);

function npm(command) {
  // Through the shell, since npm is a batch file on Windows. Its output goes to standard error, clear of any --json.
  const { status } = spawnSync(`npm ${command}`, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) {
    console.error(`Set-up stopped: "npm ${command}" failed.`);
    process.exit(status ?? 1);
  }
}

if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`Polder needs Node.js 20 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

// npm writes .package-lock.json last, so an interrupted install lacks it.
const installed = [".package-lock.json", "typescript"].every((name) =>
  existsSync(new URL(`node_modules/${name}`, root)),
);
if (!installed) npm("ci --include=dev --ignore-scripts --no-audit --no-fund");
npm("run --silent build");
