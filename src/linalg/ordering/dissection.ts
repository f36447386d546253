import { type Graph, groupBy, identity, subgraph } from "./graph.js";

function levelSeparator({ size, start, neighbours }: Graph): Uint8Array {
  let queue = [0];
  let seen = new Uint8Array(size);
  for (let pass = 0; pass < 3; pass++) {
    queue = [queue[queue.length - 1]];
    seen = new Uint8Array(size);
    seen[queue[0]] = 1;
    for (const v of queue) {
      for (let p = start[v]; p < start[v + 1]; p++)
        if (!seen[neighbours[p]]) {
          seen[neighbours[p]] = 1;
          queue.push(neighbours[p]);
        }
    }
  }
  const side = new Uint8Array(size).fill(1);
  const half = queue.slice(0, Math.ceil(Math.min(queue.length, size * 0.45)));
  for (const v of half) side[v] = 0;
  for (const v of half)
    for (let p = start[v]; p < start[v + 1]; p++) if (side[neighbours[p]] === 1) side[neighbours[p]] = 2;
  return side;
}

/** The vertices in the order of their elimination. */
export function nestedDissection(graph: Graph): Int32Array {
  const order = identity(graph.size);
  const local = new Int32Array(graph.size).fill(-1);
  const pending = [order];
  for (let vertices = pending.pop(); vertices; vertices = pending.pop()) {
    if (vertices.length <= 6) continue;
    const { start, members } = groupBy(levelSeparator(subgraph(graph, vertices, local)), 3);
    const before = vertices.slice();
    for (let i = 0; i < members.length; i++) vertices[i] = before[members[i]];
    pending.push(vertices.subarray(0, start[1]), vertices.subarray(start[1], start[2]));
  }
  return order;
}
