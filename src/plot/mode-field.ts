import type { FieldSamples } from "../analysis/fields.js";
import type { Model } from "../model/model.js";
import { mapPlot } from "./map.js";

const [COLUMNS, ROWS] = [200, 126];
/** The picture's width in apertures: the strip with both slots. */
const WIDTH = 2.2;
const RANGE_DB = 40;
/** The top of the scale leaves this share of the picture brighter, so that the singular edges do not darken the rest. */
const CLIPPED = 0.002;

/** |E| or |H| over the cross-section near the line, in decibels, as the text of an SVG file. */
export function modeFieldPlot(
  model: Model,
  sample: (points: Float64Array) => FieldSamples,
  which: "e" | "h",
  title?: string,
): string {
  const { width, slot } = model.layout.cpw;
  const span = Math.min(WIDTH * (width + 2 * slot), model.enclosure?.width ?? Infinity);
  const centres = (count: number): number[] =>
    Array.from({ length: count }, (_, i) => ((i + 0.5 - count / 2) * span) / COLUMNS);
  const [ys, zs] = [centres(COLUMNS), centres(ROWS)];
  const samples = sample(Float64Array.from(zs.flatMap((z) => ys.flatMap((y) => [0, y, z]))));
  const decibels = Array.from(samples.inside, (inside, p) =>
    inside ? 20 * Math.log10(Math.hypot(...samples[which].subarray(6 * p, 6 * p + 6))) : Number.NaN,
  );
  const sorted = decibels.filter(Number.isFinite).sort((a, b) => b - a);
  const top = 5 * Math.ceil(sorted[Math.floor(CLIPPED * sorted.length)] / 5);
  const [unit, factor] = span < 2e-3 ? ["µm", 1e6] : ["mm", 1e3];
  return mapPlot({
    title,
    x: { label: `y (${unit})`, values: ys.map((y) => y * factor) },
    y: { label: `z (${unit})`, values: zs.map((z) => z * factor) },
    values: zs.map((_, row) => decibels.slice(row * COLUMNS, (row + 1) * COLUMNS)),
    colour: { label: which === "e" ? "|E| (dB V/m)" : "|H| (dB A/m)", range: [top - RANGE_DB, top] },
  });
}
