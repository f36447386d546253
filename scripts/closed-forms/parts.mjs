import {
  cpwLine,
  estimate,
  everardInductance,
  getsingerInductance,
  gevorgianGap,
  gevorgianInterdigital,
  sectionOf,
} from "../../dist/src/analytic/index.js";
import { sub } from "../../dist/src/common/complex.js";
import { toParameters } from "../../dist/src/network/parameters.js";
import { linePlot } from "../../dist/src/plot/index.js";
import { COMBS, GAPS, OTHERS, STUBS } from "./cases.mjs";
import { signed } from "./lines.mjs";

const omega = (network) => 2 * Math.PI * network.frequencies[0];
const seriesCapacitance = (network) => -toParameters(network, "Y")[0][1][0][1] / omega(network);
const shuntInductance = (network) => toParameters(network, "Z")[0][1][0][1] / omega(network);
const error = (value, truth) => signed(100 * (value / truth - 1));

/** The largest |ΔS| at each frequency. */
function differences(a, b) {
  return a.s.map((s, f) => Math.max(...s.flat().map((entry, i) => Math.hypot(...sub(entry, b.s[f].flat()[i])))));
}

async function compare(cases, solve) {
  const rows = [];
  for (const { name, model } of cases) {
    const { network: solved } = await solve(model);
    const { network, warnings } = estimate(model);
    const substrate = model.stack.below[0];
    const line = {
      ...model.layout.cpw,
      permittivity: substrate.material.permittivity[8][0],
      height: substrate.thickness,
    };
    const tail = [
      differences(network, solved)[1].toFixed(3),

      warnings.length > cpwLine(sectionOf(model), model.frequencies).warnings.length ? "yes" : "",
    ];
    rows.push({ name, solved, network, line, element: model.layout.chain[0], tail });
  }
  return rows;
}

const TAIL = ["ΔS at 10 GHz", "Out of range"];

/** A table and a figure of one circuit value by the solver, by `estimate` and by the thesis's formulas. */
function section(rows, { heading, value, unit, factor, read, formulas, x, size, drawn }) {
  const columns = { Solver: (row) => read(row.solved), estimate: (row) => read(row.network), ...formulas };
  const [truth, ...others] = Object.values(columns);
  const names = Object.keys(columns).slice(1);
  const table = [
    [heading, `${value} by the solver (${unit})`, ...names.map((name) => `${name} (%)`), ...TAIL],
    ...rows.map((row) => [
      row.name,
      (truth(row) * factor).toPrecision(3),
      ...others.map((other) => error(other(row), truth(row))),
      ...row.tail,
    ]),
  ];
  const shown = rows.slice(0, drawn);
  const series = Object.entries(columns).map(([label, column], k) => ({
    label,
    x: shown.map((row) => row.element[size] * 1e6),
    y: shown.map((row) => column(row) * factor),
    ...(k === 0 ? { markers: "only" } : { dash: k - 1 }),
  }));
  return [table, linePlot({ x, y: `${value} (${unit})`, series })];
}

export async function partSections(solve) {
  const [tables, figures] = [{}, {}];
  const capacitor = { value: "Cs", unit: "fF", factor: 1e15, read: seriesCapacitance };
  [tables.gaps, figures.gaps] = section(await compare(GAPS, solve), {
    ...capacitor,
    heading: "Gap",
    formulas: { "Thesis 2.8": ({ line, element }) => gevorgianGap(line, element.length).series },
    x: { label: "Gap (µm)", log: true, range: [4, 400] },
    size: "length",
    drawn: 6,
  });
  [tables.combs, figures.combs] = section(await compare(COMBS, solve), {
    ...capacitor,
    heading: "Capacitor",
    formulas: { "Thesis 2.18": ({ line, element }) => gevorgianInterdigital(line, element).series },
    x: { label: "Overlap of five fingers (µm)", range: [0, 520] },
    size: "overlap",
    drawn: 4,
  });
  [tables.stubs, figures.stubs] = section(await compare(STUBS, solve), {
    heading: "Stub",
    value: "Lp",
    unit: "pH",
    factor: 1e12,
    read: shuntInductance,
    formulas: {
      "Thesis 2.30": ({ element }) => everardInductance(element).inductance,
      "Thesis 2.31": ({ element }) => getsingerInductance(element).inductance,
    },
    x: { label: "Length of each stub (µm)", range: [0, 1700] },
    size: "length",
    drawn: 5,
  });
  tables.others = [["Chain", ...TAIL], ...(await compare(OTHERS, solve)).map(({ name, tail }) => [name, ...tail])];
  return { tables, figures };
}
