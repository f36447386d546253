// Whole runs of the command at the default accuracy.
import { band, polder, reference } from "../lib/command.mjs";
import { count, table } from "../lib/measure.mjs";

const row = table("Whole process, two threads, default accuracy", [
  "Work",
  "Unknowns",
  "Error estimate",
  "Time (s)",
  "Memory (GB)",
]);

function measure(label, command, model) {
  const run = polder(command, model);
  const { unknowns, errorEstimate, biasMap, warnings } = run.json;
  const worst = Math.max(...errorEstimate, ...(biasMap?.errorEstimate.flat() ?? []));
  row(label, count(unknowns), worst.toPrecision(2), run.seconds.toFixed(1), (run.peak / 1e9).toFixed(2));
  for (const warning of warnings) console.error(`${label}: ${warning}`);
  return run;
}

const swept = (name, start, stop) => ({ ...reference(name), frequencies: band(start, stop) });

measure("`modes`, `line-yig-biased`, 201 frequencies", "modes", swept("line-yig-biased", 2, 12));
measure("`idc-alumina`, 201 frequencies, 1 to 20 GHz", "solve", swept("idc-alumina", 1, 20));
measure("`crlh-alumina`, the same", "solve", swept("crlh-alumina", 1, 20));
measure("`crlh-yig-biased`, 201 frequencies, 2 to 14 GHz", "solve", swept("crlh-yig-biased", 2, 14));
const stub = swept("stub-yig-biased", 2, 14);
const one = measure("`stub-yig-biased`, the same", "solve", stub);
const map = measure("and 21 biases, 50 to 200 mT", "solve", {
  ...stub,
  bias: { start: "50 mT", stop: "200 mT", points: 21 },
});
console.log(`\nThe map takes ${(map.seconds / one.seconds).toFixed(1)} times as long as one bias.`);
