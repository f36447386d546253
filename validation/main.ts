// Runs the thesis's cases that are not yet in validation/results.jsonl, and writes docs/validation.md.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { writeFileAtomic } from "../src/cli/files.js";
import { modelToYaml, PolderError } from "../src/index.js";
import { type Case, modelOf, runCase } from "./cases.js";
import { type Result, report } from "./report.js";
import { CASES, SECTIONS } from "./sections.js";

const RESULTS = "validation/results.jsonl";

const { values: flags, positionals: words } = parseArgs({
  options: { again: { type: "boolean" }, report: { type: "boolean" } },
  allowPositionals: true,
});

const fingerprintOf = (one: Case): string =>
  createHash("sha256")
    .update(one.kind + modelToYaml(modelOf(one)))
    .digest("hex")
    .slice(0, 12);

const stored: Result[] = existsSync(RESULTS)
  ? readFileSync(RESULTS, "utf8")
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line))
  : [];
const fingerprints = new Map(CASES.map((one) => [one.name, fingerprintOf(one)]));
const results = new Map(
  stored
    .filter(({ name, fingerprint }) => fingerprints.get(name) === fingerprint)
    .map((result) => [result.name, result]),
);

function save(): void {
  const shorten = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;
  const lines = CASES.flatMap(({ name }) => results.get(name) ?? []).map((result) => JSON.stringify(result, shorten));
  writeFileAtomic(RESULTS, `${lines.join("\n")}\n`);
}

const chosen = CASES.filter(({ name }) => words.length === 0 || words.some((word) => name.includes(word)));
if (chosen.length === 0) {
  console.error(`No case has such a name. They are: ${CASES.map(({ name }) => name).join(", ")}`);
  process.exit(1);
}
for (const one of flags.report ? [] : chosen.filter(({ name }) => flags.again || !results.has(name))) {
  const { name } = one;
  const before = process.cpuUsage();
  try {
    const outcome = await runCase(one, { threads: 1 });
    const { user, system } = process.cpuUsage(before);
    const seconds = (user + system) / 1e6;
    const machine = `${cpus()[0].model}, Node ${process.versions.node}`;
    results.set(name, { name, fingerprint: fingerprintOf(one), seconds, machine, outcome });
    save();
    console.error(`${name}: ${outcome.unknowns} unknowns, ${seconds.toFixed(0)} s`);
    for (const warning of outcome.warnings) console.error(`  ${warning}`);
  } catch (error) {
    if (!(error instanceof PolderError)) throw error;
    console.error(`${name}: ${error.message}`);
    process.exitCode = 1;
  }
}

const { page, figures } = report(SECTIONS, results);
for (const [path, text] of [["validation.md", page], ...figures]) writeFileAtomic(`docs/${path}`, text);
console.error(`Wrote docs/validation.md from ${results.size} of ${CASES.length} runs.`);
