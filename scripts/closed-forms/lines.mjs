import { cpwLine, quasiTemLimit, sectionOf } from "../../dist/src/analytic/index.js";
import { linePlot } from "../../dist/src/plot/index.js";
import { DISPERSIVE, FERRITE, RANDOM, STATIC } from "./cases.mjs";

const distance = (a, b) => (100 * Math.hypot(a[0] - b[0], a[1] - b[1])) / Math.hypot(...b);
const excess = (a, b) => 100 * (a / b - 1);
export const signed = (percent) =>
  Math.abs(percent) < 0.05 ? "0.0" : `${percent < 0 ? "−" : "+"}${Math.abs(percent).toFixed(1)}`;
const worst = (rows, read) => (rows.length > 0 ? Math.max(...rows.map(read)).toFixed(1) : "none");
const RULES = [-1, 1].map((value) => ({ axis: "y", value }));

/** Per frequency, the closed forms' errors in per cent, and whether they warn. */
async function compare(model, modes) {
  const solved = await modes(model);
  return model.frequencies.map((frequency, f) => {
    const { points, warnings } = cpwLine(sectionOf(model), [frequency]);
    const [point] = points;
    return {
      gigahertz: frequency / 1e9,
      point,
      solved: { forward: solved.forward[f], backward: solved.backward[f] },
      beta: excess(point.forward[1], solved.forward[f][1]),
      impedance: excess(point.impedance[0], solved.impedance[f][0]),
      gamma: Math.max(distance(point.forward, solved.forward[f]), distance(point.backward, solved.backward[f])),
      warns: warnings.length > 0,
    };
  });
}

async function staticLines(modes) {
  const table = [["Varied", "Value: error in β, error in Z (%); **bold** where it warns"]];
  const series = [];
  for (const { name, values, models } of STATIC) {
    const rows = [];
    for (const model of models) rows.push(...(await compare(model, modes)));
    const cells = rows.map(({ beta, impedance, warns }, i) => {
      const text = `${values[i]}: ${signed(beta)}, ${signed(impedance)}`;
      return warns ? `**${text}**` : text;
    });
    table.push([name, cells.join(" · ")]);
    series.push({ label: name.split(",")[0], x: values, y: rows.map(({ impedance }) => impedance), markers: true });
  }
  const x = { label: "Height of the first layer (µm)", log: true };
  return [table, linePlot({ x, y: "Error in impedance (%)", series: series.slice(0, 4), rules: RULES })];
}

/** The highest frequency at which a line has no warning, or 0 if it always has one. */
function highestQuiet(model) {
  const quiet = (frequency) => cpwLine(sectionOf(model), [frequency]).warnings.length === 0;
  let [low, high] = [1e6, 1e13];
  if (!quiet(low)) return 0;
  while (high > 1.001 * low) {
    const middle = Math.sqrt(low * high);
    [low, high] = quiet(middle) ? [middle, high] : [low, middle];
  }
  return low;
}

async function randomLines(modes) {
  const rows = [];
  for (const model of RANDOM) {
    const top = highestQuiet(model);
    if (top > 0) rows.push(await compare({ ...model, frequencies: [top / 20, top / 2, top] }, modes));
  }
  const errors = ["beta", "impedance"].map((key) => worst(rows.flat(), (row) => Math.abs(row[key])));
  const heading = ["Random lines", "Without a warning", "Worst β (%)", "Worst Z (%)"];
  return [[heading, [RANDOM.length, rows.length, ...errors]]];
}

async function dispersiveLines(modes) {
  const table = [
    [
      "Line",
      "No warning to (GHz)",
      "Worst β, Z there (%)",
      "Swept, within quasi-TEM, to (GHz)",
      "Worst β, Z there (%)",
    ],
  ];
  const series = [];
  for (const { name, model } of DISPERSIVE) {
    const rows = await compare(model, modes);
    const { width, slot } = model.layout.cpw;
    const limit = quasiTemLimit(width, slot, model.stack.below[0].material.permittivity[8][0]) / 1e9;
    const errors = (some) => ["beta", "impedance"].map((key) => worst(some, (row) => Math.abs(row[key]))).join(", ");
    const [quiet, below] = [rows.filter(({ warns }) => !warns), rows.filter(({ gigahertz }) => gigahertz <= limit)];
    table.push([name, (highestQuiet(model) / 1e9).toFixed(1), errors(quiet), below.at(-1).gigahertz, errors(below)]);
    series.push({ label: name, x: rows.map((row) => row.gigahertz / limit), y: rows.map((row) => row.impedance) });
  }
  const rules = [...RULES, { axis: "x", value: 1 }];
  return [table, linePlot({ x: "Frequency over the quasi-TEM limit", y: "Error in impedance (%)", series, rules })];
}

async function ferriteLines(modes) {
  const table = [["1 mm YIG at 176 mT, 0.5 to 12 GHz", "Worst γ without a warning (%)", "Worst γ with one (%)"]];
  const results = [];
  for (const { name, model } of FERRITE) {
    const rows = await compare(model, modes);
    const errors = [false, true].map((warns) =>
      worst(
        rows.filter((row) => row.warns === warns),
        (row) => row.gamma,
      ),
    );
    table.push([name, ...errors]);
    results.push(rows);
  }
  const [rows] = results;
  const x = rows.map(({ gigahertz }) => gigahertz);
  const series = ["forward", "backward"].flatMap((way, colour) => [
    { label: `Closed form, ${way}`, x, y: rows.map(({ point }) => point[way][0]), colour, dash: 0 },
    { label: `Solver, ${way}`, x, y: rows.map(({ solved }) => solved[way][0]), colour, markers: "only" },
  ]);
  return [table, linePlot({ x: "Frequency (GHz)", y: "Attenuation (Np/m)", series })];
}

export async function lineSections(modes) {
  const [tables, figures] = [{}, {}];
  for (const [name, section] of Object.entries({
    static: staticLines,
    dispersion: dispersiveLines,
    ferrite: ferriteLines,
  })) {
    [tables[name], figures[name]] = await section(modes);
  }
  [tables.random] = await randomLines(modes);
  return { tables, figures };
}
