import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { GroupedMesh } from "../../src/formats/gmsh-types.js";
import type { ImportedLayout, LayoutPolygon } from "../../src/formats/layout.js";
import { boundsOf } from "../../src/formats/layout-join.js";
import type { Ring } from "../../src/geometry/structure.js";
import { tetDeterminant } from "../../src/mesh/mesh.js";
import type { Material } from "../../src/model/material.js";
import { diagonalTensor } from "../../src/model/tensor.js";

const CORPUS = fileURLToPath(new URL("../../../shared/corpus/", import.meta.url));
export const hasCorpus = existsSync(CORPUS);
export const corpusFile = (name: string): Buffer => readFileSync(CORPUS + name);

/** The entries of a corpus folder's expected.json; none without the corpus. */
export const expectedOf = <T>(folder: string): [string, T][] =>
  hasCorpus ? Object.entries<T>(JSON.parse(corpusFile(`${folder}/expected.json`).toString())) : [];

export const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);

export const hasGmsh = spawnSync("gmsh", ["-version"]).status === 0;
export const PYTHON = "/usr/bin/python3";
export const hasMeshio =
  spawnSync(PYTHON, ["-c", "import importlib.util as u; exit(not u.find_spec('meshio'))"]).status === 0;

function ringArea(ring: Ring): number {
  const [x, y] = ring[0];
  return ring
    .slice(1)
    .reduce((sum, b, i) => sum + ((ring[i][0] - x) * (b[1] - y) - (ring[i][1] - y) * (b[0] - x)) / 2, 0);
}

/** In µm². Holes count negative only if they run clockwise, as they should. */
export const areaOf = (polygons: LayoutPolygon[]): number =>
  polygons.flatMap(({ outline, holes }) => [outline, ...holes]).reduce((sum, ring) => sum + 1e12 * ringArea(ring), 0);

/** In µm, rounded to the picometre. */
export const boxOf = (polygons: LayoutPolygon[]): number[] =>
  boundsOf(polygons.map(({ outline }) => outline)).map((value) => Math.round(value * 1e12) / 1e6 + 0);

export const allOf = ({ layers }: ImportedLayout): LayoutPolygon[] => layers.flatMap(({ polygons }) => polygons);

/** Signed. */
export function volumeOf({ points, tets }: Pick<GroupedMesh, "points" | "tets">): number {
  let volume = 0;
  for (let at = 0; at < tets.length; at += 4) {
    volume += tetDeterminant(points, tets[at], tets[at + 1], tets[at + 2], tets[at + 3]) / 6;
  }
  return volume;
}

export const dielectric = (name: string, permittivity: number): Material => ({
  name,
  permittivity: diagonalTensor([permittivity, 0]),
  permeability: diagonalTensor([1, 0]),
  conductivity: 0,
});
