export type { Fit, FittedValue } from "./fit.js";
export { parseStudy, resolveStudy } from "./parse.js";
export { studyPlots } from "./plot.js";
export type { Row, StudyOptions } from "./point.js";
export { runStudy, type StudyResult } from "./run.js";
export type { StudyInput } from "./schema.js";
export type { PointStore } from "./store.js";
export type { Study } from "./study.js";
export { studyCsv, studyJson } from "./table.js";
