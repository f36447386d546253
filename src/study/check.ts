import type * as z from "zod";
import { brief, Fault, type Path } from "../model/fault.js";
import { type CheckedStudy, studySchema } from "./schema.js";

type Issue = z.core.$ZodIssue;

const MISMATCHES = ["invalid_type", "invalid_union", "too_big", "too_small"];

/** The fault that best explains a failure. Of a union, it follows the alternative that has the shape of the value. */
function explain(issues: readonly Issue[], prefix: Path, data: unknown): Fault {
  // A misspelt key also shows as a missing one.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...prefix, ...issue.path] as Path;
  if (issue.code === "unrecognized_keys") return new Fault([...path, issue.keys[0]], issue.message);
  if (!MISMATCHES.includes(issue.code)) return new Fault(path, issue.message);
  const meant = (issue.code === "invalid_union" ? issue.errors : []).find((faults) =>
    faults.every((fault) => fault.path.length > 0 || !MISMATCHES.includes(fault.code)),
  );
  if (meant) return explain(meant, path, data);
  const value = path.reduce((parent, step) => (parent as Record<string, unknown> | undefined)?.[step], data);
  if (value === undefined || value === null) return new Fault(path, `missing. Give ${issue.message}.`);
  return new Fault(path, `must be ${issue.message}, but is ${brief(JSON.stringify(value))}.`);
}

export function checkStudy(data: unknown): CheckedStudy {
  const result = studySchema.safeParse(data);
  if (result.success) return result.data;
  throw explain(result.error.issues, [], data);
}
