// Runs the case named on the command line on one thread, and prints its outcome and processor time as JSON.
import { PolderError } from "../src/index.js";
import { runCase } from "./cases.js";
import { CASES } from "./sections.js";

const before = process.cpuUsage();
try {
  const [one] = CASES.filter(({ name }) => name === process.argv[2]);
  const outcome = await runCase(one, { threads: 1 });
  const { user, system } = process.cpuUsage(before);
  console.log(JSON.stringify({ seconds: (user + system) / 1e6, outcome }));
} catch (error) {
  if (!(error instanceof PolderError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
