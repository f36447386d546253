import type { Point } from "../geometry/structure.js";
import { formatQuantity } from "../model/units.js";

const MAX_LISTED = 30;

/** Names from a file, for a message. */
export function listed(names: readonly string[]): string {
  const shown = names.toSorted(byNumbers).slice(0, MAX_LISTED).join(", ");
  return names.length > MAX_LISTED ? `${shown} and ${names.length - MAX_LISTED} more` : shown;
}

/** Sorts 2/0 before 10/0. */
export const byNumbers = new Intl.Collator("en", { numeric: true }).compare;

/** A name from a file, without the characters that a terminal would obey. */
export const printable = (name: string): string => name.replace(/\p{Cc}/gu, "?");

export const pointName = (point: Point): string => `(${point.map((v) => formatQuantity(v, "length")).join(", ")})`;

/** One warning for many findings of a kind. */
export function summarised(findings: readonly string[]): string[] {
  const others = findings.length - 1;
  if (others < 1) return [...findings];
  return [`${findings[0]} The same goes for ${others} more.`];
}
