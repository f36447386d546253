import { resolveModel, solve } from "../../src/index.js";

/** A gap on biased ferrite, large enough that its factorisation goes to the workers. */
export default async function solveGap(threads: number) {
  const model = resolveModel({
    materials: {
      yig: {
        permittivity: 15.4,
        ferrite: { saturation: "180 mT", damping: 0.1, internalField: "176 mT", direction: "+y" },
      },
    },
    stack: [{ material: "air", thickness: "1 mm" }, { metal: "pec" }, { material: "yig", thickness: "1 mm" }],
    enclosure: { width: "2 mm" },
    layout: { cpw: { width: "400 um", slot: "150 um" }, chain: [{ gap: { length: "10 um" } }] },
    frequencies: "7 GHz",
    accuracy: "draft",
  });
  const { network, unknowns } = await solve(model, { threads });
  return { s: network.s.flat(3), unknowns };
}
