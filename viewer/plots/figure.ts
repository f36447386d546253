// A plot as plain data, and its files.
import { writeCsv } from "../../src/formats/csv.js";
import type { BandKind } from "../../src/network/bands.js";
import { linePlot } from "../../src/plot/line.js";

export interface Curve {
  label: string;
  /** The overlay that it belongs to; none for the analysis itself. */
  source?: string;
  /** In the figure's unit. */
  x: number[];
  /** NaN leaves a gap. */
  y: number[];
  /** Indices into the colours and the dashes. */
  colour: number;
  dash: number;
}

export interface Figure {
  /** `factor` takes x to SI. */
  x: { label: string; factor: number; log?: boolean; range: [number, number]; isFrequency: boolean };
  y: { label: string; range?: [number, number]; step?: number };
  curves: Curve[];
  bands: { kind: BandKind; from: number; to: number }[];
}

export const DASHES = [[], [6, 4], [1.5, 3.5], [9, 3, 2, 3], [12, 4], [4, 4]];

/** With fewer points than this a curve shows them: the lines between are no data. */
export const FEW_POINTS = 16;

export const BANDS: Record<BandKind, { name: string; short: string; print: string }> = {
  "left-handed": { name: "Left-handed", short: "LH", print: "#dcecf8" },
  "right-handed": { name: "Right-handed", short: "RH", print: "#fff6e3" },
  mixed: { name: "Mixed", short: "Mixed", print: "#e0f1df" },
  stop: { name: "Stop band", short: "Stop", print: "#d9d9d9" },
};

export const fullLabel = ({ label, source }: Curve): string => (source ? `${label} ${source}` : label);

export const figureSvg = ({ x, y, curves, bands }: Figure): string =>
  linePlot({
    x,
    y,
    series: curves.map((curve) => ({ ...curve, label: fullLabel(curve), markers: curve.x.length < FEW_POINTS })),
    bands: bands.map(({ kind, from, to }) => ({
      axis: "x",
      from,
      to,
      fill: BANDS[kind].print,
      label: BANDS[kind].name,
    })),
  });

/** A column per curve, each run of curves after the column of its x. */
export const figureCsv = ({ x, y, curves }: Figure): string =>
  writeCsv(
    curves.flatMap((curve, k) => [
      ...(curves[k - 1]?.x.join() === curve.x.join() ? [] : [{ name: x.label, values: curve.x }]),
      { name: `${fullLabel(curve)}: ${y.label}`, values: curve.y },
    ]),
  );
