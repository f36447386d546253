import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { parseModel } from "../../src/index.js";
import { materialsOf } from "../../src/model/model.js";
import { interrupt, MAIN, pointsIn, polderIn } from "./command.js";
import { CELL, EXAMPLES } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "polder-study-"));
afterAll(() => rmSync(folder, { recursive: true }));

const polder = (...args: string[]) => polderIn(folder, ...args);
const read = (...path: string[]) => readFileSync(join(folder, ...path), "utf8");
const write = (name: string, text: string) => writeFileSync(join(folder, name), text);

const HEAD = "model: cell.yaml\nengine: estimate\nfrequencies: 10 GHz\nmeasures: { t: { db: S21, at: 10 GHz } }\n";
write("cell.yaml", CELL);
write("sweep.yaml", `${HEAD}sweep: { stub: { start: 900 um, stop: 1600 um, points: 40 } }`);

test("a study that is interrupted, then killed, then resumed gives the table of one that ran through", async () => {
  expect(polder("study", "sweep.yaml").status).toBe(0);
  expect(await interrupt(folder, "sweep.yaml", "cut", 2, "SIGINT")).toBe(130);
  expect(read("cut", "table.csv")).toMatch(/,done,.*,pending,/s);
  expect(await interrupt(folder, "sweep.yaml", "cut", 15, "SIGKILL")).toBe("SIGKILL");
  const kept = pointsIn(join(folder, "cut"));
  const { solved } = JSON.parse(polder("study", "sweep.yaml", "-o", "cut", "--json").stdout);
  expect(solved).toBe(40 - Object.keys(kept).length);
  expect(pointsIn(join(folder, "cut"))).toMatchObject(kept);
  for (const name of ["table.csv", "table.json", "t.svg"]) expect(read("cut", name)).toBe(read("sweep.polder", name));
});

test("the fit example prints its values, and leaves a model that has them", () => {
  const { status, stdout } = polder("study", join(EXAMPLES, "fit.yaml"));
  expect([status, stdout]).toEqual([0, expect.stringMatching(/saturation +17[12]\.\d+ mT +± 0\.\d+ mT/)]);
  const materials = materialsOf(parseModel(read("fit.polder", "best.yaml")));
  expect(materials.find(({ name }) => name === "yig")?.ferrite?.damping).toBeCloseTo(0.06, 3);
});

test("a failed point gives exit code 2; old results go, and the user's files stay", () => {
  write(join("fit.polder", "mine.svg"), "");
  write("bad.yaml", `${HEAD}sweep: { stub: [9 mm, 1 mm] }`);
  expect(polder("study", "bad.yaml", "-o", "fit.polder")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/point 1: failed/),
  });
  expect(readdirSync(join(folder, "fit.polder")).sort()).toEqual([
    ".polder-study",
    "mine.svg",
    "points",
    "t.svg",
    "table.csv",
    "table.json",
  ]);
});

test("a folder that holds other things is left alone", () => {
  mkdirSync(join(folder, "mine"));
  write(join("mine", "table.csv"), "precious");
  expect(polder("study", "sweep.yaml", "-o", "mine")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not the folder of a study/),
  });
  expect(read("mine", "table.csv")).toBe("precious");
});

test("without Slurm, submitting says so and records no job", () => {
  const args = [MAIN, "slurm", "submit", "bad.yaml"];
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    encoding: "utf8",
    env: { PATH: folder },
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/error: sbatch is not on the PATH/)]);
  expect(readdirSync(join(folder, "bad.polder", "slurm"))).toEqual(["task.sh"]);
});
