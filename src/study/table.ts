import { writeCsv } from "../formats/csv.js";
import type { StudyResult } from "./run.js";
import type { Study } from "./study.js";
import { type Unit, unitNamed } from "./units.js";

/** The names and units of each row's `values`. */
export const valueColumns = ({ measures, task }: Study): { name: string; unit: Unit }[] =>
  task.kind === "fit" ? [{ name: "misfit", unit: unitNamed("") }, ...measures] : measures;

const heading = (name: string, unit: Unit | null): string => (unit?.si ? `${name} (${unit.si})` : name);

/** One line for each point, in SI. It holds nothing that depends on where, when or in what order they were solved. */
export function studyCsv({ study, rows }: StudyResult): string {
  return writeCsv([
    { name: "point", values: rows.map((_, k) => k + 1) },
    ...study.task.varied.map(({ name, unit }) => ({
      name: heading(name, unit),
      values: rows.map((row) => row.parameters[name]),
    })),
    ...valueColumns(study).map(({ name, unit }) => ({
      name: heading(name, unit),
      values: rows.map((row) => row.values[name] ?? null),
    })),
    { name: "error estimate", values: rows.map((row) => row.errorEstimate) },
    { name: "status", values: rows.map((row) => row.status) },
    { name: "notes", values: rows.map((row) => row.notes.join(" ")) },
  ]);
}

/** The result as `--json` prints it. */
export function studyJson({ study, rows, best, fit, complete, success, warnings }: StudyResult): object {
  const columns = [...study.task.varied, ...valueColumns(study)];
  return {
    kind: study.task.kind,
    engine: study.engine,
    units: Object.fromEntries(columns.map(({ name, unit }) => [name, unit?.si ?? null])),
    rows,
    best: best?.row ?? null,
    fit: fit && { values: fit.values, correlation: fit.correlation, misfit: fit.misfit },
    complete,
    success,
    warnings,
  };
}
