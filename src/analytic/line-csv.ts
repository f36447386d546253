import { type Column, complexColumns, writeCsv } from "../formats/csv.js";
import type { LinePoint } from "./cpw.js";

/** One row for each frequency: γ both ways, impedance, RLGC and the parts of the loss. */
export function lineCsv(points: LinePoint[]): string {
  const column = (name: string, read: (point: LinePoint) => number): Column => ({ name, values: points.map(read) });
  const impedances = points.map(({ impedance }) => impedance);
  return writeCsv([
    column("frequency (Hz)", ({ frequency }) => frequency),
    ...(["forward", "backward"] as const).flatMap((way) => [
      column(`alpha ${way} (Np/m)`, (point) => point[way][0]),
      column(`beta ${way} (rad/m)`, (point) => point[way][1]),
    ]),
    ...complexColumns("Z", impedances, "RI", "ohm"),
    column("R (ohm/m)", ({ resistance }) => resistance),
    column("L (H/m)", ({ inductance }) => inductance),
    column("G (S/m)", ({ conductance }) => conductance),
    column("C (F/m)", ({ capacitance }) => capacitance),
    ...(["conductor", "dielectric", "magnetic", "radiation"] as const).map((cause) =>
      column(`alpha ${cause} (Np/m)`, ({ loss }) => loss[cause]),
    ),
  ]);
}
