// A matrix on its way to another process: the 32-bit integers size, entries and complex (0 or 1), then the arrays
// rowStart, columns, re and, if complex, im.
import { closeSync, openSync, readSync, writeFileSync } from "node:fs";

export function writeMatrix(path, { pattern: { size, rowStart, columns }, re, im }) {
  const file = openSync(path, "w");
  for (const array of [Int32Array.of(size, columns.length, im ? 1 : 0), rowStart, columns, re, im]) {
    if (array) writeFileSync(file, array);
  }
  closeSync(file);
}

export function readMatrix(path) {
  const file = openSync(path, "r");
  const read = (array) => {
    readSync(file, array);
    return array;
  };
  const [size, entries, complex] = read(new Int32Array(3));
  const pattern = { size, rowStart: read(new Int32Array(size + 1)), columns: read(new Int32Array(entries)) };
  const matrix = {
    pattern,
    re: read(new Float64Array(entries)),
    im: complex ? read(new Float64Array(entries)) : undefined,
  };
  closeSync(file);
  return matrix;
}
