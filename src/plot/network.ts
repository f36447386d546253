import { abs, arg } from "../common/complex.js";
import type { Network } from "../network/types.js";
import { extent } from "./axis.js";
import { linePlot, type Series } from "./line.js";
import { asList, defaultEntries, frequencyAxis, type NamedNetwork, type NetworkPlotOptions, traces } from "./traces.js";

/** A row of the legend for each network. */
const legendColumns = (list: NamedNetwork[], series: Series[]): number | undefined =>
  series.length > list.length ? series.length / list.length : undefined;

export interface MagnitudePlotOptions extends NetworkPlotOptions {
  /** dB. By default the data's range, down to 100 dB below the highest curve. */
  range?: [number, number];
}

/** |S| in dB against frequency, for one network or an overlay of several, as the text of an SVG file. */
export function magnitudePlot(networks: Network | NamedNetwork[], options: MagnitudePlotOptions = {}): string {
  const list = asList(networks);
  const curves = traces(list, options.entries ?? defaultEntries(list));
  const { axis, factor } = frequencyAxis(curves.map((curve) => curve.frequencies));
  const series = curves.map(
    (curve): Series => ({
      ...curve,
      x: curve.frequencies.map((frequency) => frequency / factor),
      y: curve.values.map((value) => 20 * Math.log10(Math.max(abs(value), 1e-30))),
    }),
  );
  const [lowest, highest] = extent(series.map((curve) => curve.y)) ?? [-1, 0];
  const low = Math.min(Math.max(lowest, highest - 100), highest - 0.01);
  const step = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10].find((size) => highest - low <= 7 * size) ?? 20;
  // Headroom keeps a curve at 0 dB off the frame.
  const top = Math.max(Math.ceil(highest / step - 0.2) * step, highest + 0.03 * (highest - low));
  const range = options.range ?? [Math.floor(low / step + 1e-6) * step, top];
  const y = { label: "Magnitude (dB)", range };
  return linePlot({ title: options.title, x: axis, y, series, legendColumns: legendColumns(list, series) });
}

export interface PhasePlotOptions extends NetworkPlotOptions {
  /** Follow the phase past ±180°. */
  unwrap?: boolean;
}

/** The phase of S in degrees against frequency, as the text of an SVG file. A zero has no phase and leaves a gap. */
export function phasePlot(networks: Network | NamedNetwork[], options: PhasePlotOptions = {}): string {
  const list = asList(networks);
  const curves = traces(list, options.entries ?? defaultEntries(list));
  const { axis, factor } = frequencyAxis(curves.map((curve) => curve.frequencies));
  const series = curves.map((curve): Series => {
    const [x, y]: number[][] = [[], []];
    let last = Number.NaN;
    curve.values.forEach((value, f) => {
      const at = curve.frequencies[f] / factor;
      let phase = abs(value) > 1e-14 ? (arg(value) * 180) / Math.PI : Number.NaN;
      const turns = Math.round((last - phase) / 360) || 0;
      if (options.unwrap) phase += 360 * turns;
      else if (turns !== 0) {
        // Run on to the frame and come back in at the other side, with no line across the plot.
        x.push(at, at, x[x.length - 1]);
        y.push(phase + 360 * turns, Number.NaN, last - 360 * turns);
      }
      x.push(at);
      y.push(phase);
      if (!options.unwrap || !Number.isNaN(phase)) last = phase;
    });
    return { ...curve, x, y };
  });
  const wrapped = { label: "Phase (°)", range: [-180, 180] as [number, number], step: 90 };
  const y = options.unwrap ? "Unwrapped phase (°)" : wrapped;
  return linePlot({ title: options.title, x: axis, y, series, legendColumns: legendColumns(list, series) });
}
