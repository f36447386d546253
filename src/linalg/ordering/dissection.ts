import { seededRandom } from "./coarsen.js";
import { type Graph, groupBy, identity, subgraph } from "./graph.js";
import { orderByMinimumFill } from "./minimum-fill.js";
import { costOf, Refiner } from "./refine.js";
import { findSeparator } from "./separator.js";

/** Parts of up to this many vertices are not cut further. */
const LEAF = 120;

/** Numbers the connected components. */
function components({ size, start, neighbours }: Graph): { labels: Int32Array; count: number } {
  const labels = new Int32Array(size).fill(-1);
  const queue = new Int32Array(size);
  let count = 0;
  for (let seed = 0, head = 0, tail = 0; seed < size; seed++) {
    if (labels[seed] >= 0) continue;
    labels[seed] = count;
    for (queue[tail++] = seed; head < tail && tail < size; head++) {
      for (let p = start[queue[head]], end = start[queue[head] + 1]; p < end; p++) {
        if (labels[neighbours[p]] >= 0) continue;
        labels[neighbours[p]] = count;
        queue[tail++] = neighbours[p];
      }
    }
    count++;
  }
  return { labels, count };
}

/** Sorts the vertices by their labels, in place, and returns a view of each group. */
function split(vertices: Int32Array, labels: ArrayLike<number>, count: number): Int32Array[] {
  const { start, members } = groupBy(labels, count);
  for (let i = 0; i < members.length; i++) members[i] = vertices[members[i]];
  vertices.set(members);
  return Array.from({ length: count }, (_, g) => vertices.subarray(start[g], start[g + 1]));
}

/** The vertices in the order of their elimination: two parts, each ordered likewise, and then what separates them. */
export function nestedDissection(graph: Graph): Int32Array {
  const order = identity(graph.size);
  const local = new Int32Array(graph.size).fill(-1);
  const refiner = new Refiner(graph.size);
  const random = seededRandom(0);
  const pending = [order];
  for (let vertices = pending.pop(); vertices; vertices = pending.pop()) {
    if (vertices.length <= LEAF) {
      orderByMinimumFill(graph, vertices, local);
      continue;
    }
    const part = subgraph(graph, vertices, local);
    const { labels, count } = components(part);
    if (count > 1) {
      for (const component of split(vertices, labels, count)) if (component.length > 1) pending.push(component);
      continue;
    }
    // The first separators make the largest fronts, and so deserve the longest search.
    const attempts = Math.max(1, Math.round(6 * (vertices.length / graph.size) ** 0.4));
    const cut = findSeparator(part, attempts, refiner, random);
    // A graph with no cut is all but complete, and any order will do.
    if (Number.isFinite(costOf(cut))) pending.push(...split(vertices, cut.side, 3).slice(0, 2));
  }
  return order;
}
