import type { CompressedMatrix, SparsePattern } from "../linalg/index.js";

/** The pattern in which the unknowns of each group all couple with each other. */
export function buildPattern(size: number, groups: readonly (readonly number[])[]): SparsePattern {
  const first = new Int32Array(size + 1);
  for (const group of groups) for (const unknown of group) first[unknown + 1]++;
  for (let i = 0; i < size; i++) first[i + 1] += first[i];
  const memberships = new Int32Array(first[size]);
  const next = first.slice();
  groups.forEach((group, g) => {
    for (const unknown of group) memberships[next[unknown]++] = g;
  });

  const rowStart = new Int32Array(size + 1);
  let columns = new Int32Array(64 * size);
  const seenIn = new Int32Array(size).fill(-1);
  let count = 0;
  const sameGroups = (a: number, b: number): boolean => {
    const length = first[a + 1] - first[a];
    if (length !== first[b + 1] - first[b]) return false;
    for (let i = 0; i < length; i++) if (memberships[first[a] + i] !== memberships[first[b] + i]) return false;
    return true;
  };
  for (let row = 0; row < size; row++) {
    if (count + size > columns.length) {
      const larger = new Int32Array(2 * columns.length);
      larger.set(columns);
      columns = larger;
    }
    if (row > 0 && sameGroups(row, row - 1)) {
      columns.copyWithin(count, rowStart[row - 1], count);
      count += count - rowStart[row - 1];
    } else {
      for (let at = first[row]; at < first[row + 1]; at++) {
        for (const column of groups[memberships[at]]) {
          if (seenIn[column] !== row) columns[count++] = column;
          seenIn[column] = row;
        }
      }
      columns.subarray(rowStart[row], count).sort();
    }
    rowStart[row + 1] = count;
  }
  return { size, rowStart, columns: columns.slice(0, count) };
}

/** Where the entry (row, column), which must exist, is stored. */
export function position({ rowStart, columns }: SparsePattern, row: number, column: number): number {
  let low = rowStart[row];
  let high = rowStart[row + 1] - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const diagonalOf = ({ pattern, re }: CompressedMatrix): Float64Array =>
  Float64Array.from({ length: pattern.size }, (_, i) => re[position(pattern, i, i)]);

/** A real matrix that stores only its non-zero values, for quick products; null if it has none. */
export function withoutZeros(pattern: SparsePattern, values: Float64Array): CompressedMatrix | null {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) count++;
  if (count === 0) return null;
  if (count > 0.9 * values.length) return { pattern, re: values };
  const rowStart = new Int32Array(pattern.size + 1);
  const columns = new Int32Array(count);
  const re = new Float64Array(count);
  const { size, rowStart: allStarts, columns: allColumns } = pattern;
  for (let row = 0, at = 0, kept = 0; row < size; row++) {
    for (const end = allStarts[row + 1]; at < end; at++) {
      const value = values[at];
      if (value === 0) continue;
      columns[kept] = allColumns[at];
      re[kept++] = value;
    }
    rowStart[row + 1] = kept;
  }
  return { pattern: { size: pattern.size, rowStart, columns }, re };
}

/** first += a × part and second += b × part, where the part's entries are among those of the pattern. */
export function addScaledTwice(
  pattern: SparsePattern,
  first: Float64Array,
  second: Float64Array,
  part: CompressedMatrix,
  a: number,
  b: number,
): void {
  const { size, rowStart, columns } = part.pattern;
  const { rowStart: starts, columns: wanted } = pattern;
  const { re } = part;
  for (let row = 0, at = 0; row < size; row++) {
    for (let to = starts[row], end = rowStart[row + 1]; at < end; at++, to++) {
      for (const column = columns[at]; wanted[to] < column; ) to++;
      first[to] += a * re[at];
      second[to] += b * re[at];
    }
  }
}

/** values += factor × part, where the part's entries are among those of the pattern. */
export function addScaled(pattern: SparsePattern, values: Float64Array, part: CompressedMatrix, factor: number): void {
  if (factor === 0) return;
  const { re } = part;
  if (part.pattern !== pattern) addScaledTwice(pattern, values, values, part, factor, 0);
  else for (let at = 0; at < re.length; at++) values[at] += factor * re[at];
}

/** A matrix over only the unknowns that it involves, and those unknowns in order. It shares the matrix's values. */
export function compacted({ pattern, re }: CompressedMatrix): { matrix: CompressedMatrix; rows: Int32Array } {
  const { size, rowStart, columns } = pattern;
  const used = new Uint8Array(size);
  for (let at = 0; at < columns.length; at++) used[columns[at]] = 1;
  const rows: number[] = [];
  const number = new Int32Array(size);
  for (let row = 0; row < size; row++) {
    if (used[row] || rowStart[row + 1] > rowStart[row]) number[row] = rows.push(row) - 1;
  }
  const starts = Int32Array.from([...rows.map((row) => rowStart[row]), columns.length]);
  const renumbered = new Int32Array(columns.length);
  for (let at = 0; at < columns.length; at++) renumbered[at] = number[columns[at]];
  return {
    matrix: { pattern: { size: rows.length, rowStart: starts, columns: renumbered }, re },
    rows: Int32Array.from(rows),
  };
}
