// How time and memory grow with the length of a chain.
import { band, polder, reference } from "../lib/command.mjs";
import { count, table } from "../lib/measure.mjs";

const model = { ...reference("gap-alumina"), frequencies: band(1, 20) };
const line = { line: { length: "750 um" } };
const cell = [line, { stub: { length: "1150 um", width: "100 um", slot: "100 um" } }, line];
const row = table("Stub pairs 1.8 mm apart, a high-pass whose edge lies in the sweep; 201 frequencies, 1 to 20 GHz", [
  "Cells",
  "Unknowns",
  "Error estimate",
  "Time (s)",
  "Memory (GB)",
]);
const [short, long] = [1, 10].map((cells) => {
  const run = polder("solve", {
    ...model,
    layout: { ...model.layout, chain: [{ repeat: { count: cells, chain: cell } }] },
  });
  const { unknowns, errorEstimate } = run.json;
  row(
    cells,
    count(unknowns),
    Math.max(...errorEstimate).toPrecision(2),
    run.seconds.toFixed(1),
    (run.peak / 1e9).toFixed(2),
  );
  return run;
});
const ratio = (key) => (long[key] / short[key]).toFixed(1);
console.log(`\nTen times the length takes ${ratio("seconds")} times the time and ${ratio("peak")} times the memory.`);
