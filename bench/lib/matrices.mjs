// System matrices of the reference models, meshed to a wanted size.
import { readFileSync } from "node:fs";
import { isSymmetric, matrixAt } from "../../dist/src/analysis/direct.js";
import { buildProblem } from "../../dist/src/analysis/problem.js";
import { startRun } from "../../dist/src/analysis/run.js";
import { buildStructure } from "../../dist/src/geometry/build.js";
import { createEngine } from "../../dist/src/linalg/index.js";
import { generateMesh } from "../../dist/src/mesh/generate.js";
import { parseModel } from "../../dist/src/model/parse.js";

/** Second-order elements have about this many, the absorbing layers at the ports included. */
const UNKNOWNS_PER_CELL = 6.2;

/** Searches over a fineness, with which the number of cells grows about as the cube. */
function meshOfSize(structure, cells) {
  let best;
  for (let step = 0, fineness = 1; step < 8; step++) {
    const growth = 1.5 / fineness;
    const mesh = generateMesh(structure, {
      edge: 0.2 / fineness,
      corner: 1.5,
      growth,
      cornerGrowth: growth,
      largest: 1.5e-3 / fineness,
    });
    const miss = Math.log(mesh.regions.length / cells);
    if (!best || Math.abs(miss) < Math.abs(best.miss)) best = { mesh, miss };
    if (Math.abs(miss) < 0.03) break;
    fineness *= Math.exp(-miss / 3);
  }
  return best.mesh;
}

/** The half model's matrix at 8 GHz. A loss tangent, given to the alumina, makes it complex. */
export async function referenceMatrix(name, unknowns, lossTangent = 0) {
  const text = readFileSync(new URL(`../../test/reference/${name}.yaml`, import.meta.url), "utf8");
  const model = parseModel(text.replace("permittivity: 9.8", `$&\n    lossTangent: ${lossTangent}`));
  const structure = buildStructure(model, { feed: 350e-6, half: true });
  const mesh = meshOfSize(structure, unknowns / UNKNOWNS_PER_CELL);
  const engine = await createEngine({ threads: 1 });
  const point = { frequency: 8e9 };
  const { system } = await buildProblem(startRun(engine), structure, mesh, { order: 2, points: [point] });
  await engine.close();
  return { matrix: matrixAt(system, point), symmetric: isSymmetric(system) };
}
