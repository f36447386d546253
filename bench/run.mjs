// npm run bench [-- SECTION…]: runs the files of bench/sections, each in a process of its own, and prints Markdown.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { fileURLToPath } from "node:url";

const folder = new URL("sections/", import.meta.url);
const sections = readdirSync(folder)
  .filter((file) => file.endsWith(".mjs"))
  .map((file) => file.slice(0, -4))
  .sort();
const chosen = process.argv.length > 2 ? process.argv.slice(2) : sections;
const unknown = chosen.find((name) => !sections.includes(name));
if (unknown) {
  console.error(`There is no section "${unknown}". Choose from: ${sections.join(", ")}.`);
  process.exit(2);
}

console.log(
  `${cpus()[0]?.model}, ${cpus().length} cores, ${(totalmem() / 2 ** 30).toFixed(0)} GiB, Node ${process.versions.node}`,
);
for (const name of chosen) {
  console.log(`\n## ${name}`);
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, folder))], { stdio: "inherit" });
  if (status !== 0) {
    console.error(`Section ${name} failed.`);
    process.exitCode = 1;
  }
}
