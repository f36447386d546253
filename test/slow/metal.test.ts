import { expect, it } from "vitest";
import { modes, resolveModel, solve } from "../../src/index.js";

it("a narrow line of thin gold loses as much in 3D as its meshed cross-section, from 1 to 40 GHz", async () => {
  const air = { material: "air", thickness: "600 um" };
  const model = resolveModel({
    version: 1,
    stack: [air, { metal: "gold", thickness: "1 um" }, { material: "alumina", thickness: "635 um" }, air],
    enclosure: { type: "pec", width: "1 mm" },
    layout: { cpw: { width: "72 um", slot: "40 um" }, chain: [{ line: { length: "1 mm" } }] },
    ports: { impedance: "modal" },
    frequencies: [1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 35, 40].map((gigahertz) => `${gigahertz} GHz`),
  });
  const [{ forward }, { network }] = [await modes(model), await solve(model)];
  expect(network.s).toHaveLength(12);
  for (const [k, [, [[re, im]]]] of network.s.entries()) {
    const [alpha, beta] = forward[k];
    expect(Math.abs(-Math.log(Math.hypot(re, im)) / 1e-3 / alpha - 1)).toBeLessThan(0.05);
    expect(Math.abs(-Math.atan2(im, re) / 1e-3 / beta - 1)).toBeLessThan(0.005);
  }
});
