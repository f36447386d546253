// Seeded random parts on dielectrics, for measuring the error estimate on more than the models that it was made with.
import { band } from "./command.mjs";

const um = (value) => `${Math.round(value)} um`;

/** Each kind, from a function that draws a value between two bounds, and the line's width. */
const KINDS = {
  "stub pair": (draw) => [stub(draw)],
  "gap-coupled resonator": (draw) => [gap(draw), { line: { length: um(draw(3000, 4500)) } }, gap(draw)],
  "CRLH unit": (draw) => {
    const [end, line] = [gap(draw), { line: { length: um(draw(400, 900)) } }];
    return [end, line, stub(draw), line, end];
  },
  "two stub pairs": (draw) => [stub(draw), { line: { length: um(draw(1000, 3000)) } }, stub(draw)],
  "interdigital capacitor": (draw, width) => [
    { idc: { fingers: 3, spacing: um(width / draw(8, 20)), overlap: um(draw(200, 700)), endGap: um(draw(20, 60)) } },
  ],
  "row of stub pairs": (draw) => {
    const line = { line: { length: um(draw(1200, 2000)) } };
    return [{ repeat: { count: Math.round(draw(5, 10)), chain: [line, stub(draw), line] } }];
  },
};

function stub(draw) {
  return { stub: { length: um(draw(600, 1200)), width: um(draw(30, 200)), slot: um(draw(40, 200)) } };
}

function gap(draw) {
  return { gap: { length: um(draw(15, 100)) } };
}

/** `count` parts of each kind, as pairs of the kind and a model. */
export function randomParts(count, seed) {
  let state = seed;
  const draw = (low, high) => {
    state = (state * 48271) % 2147483647;
    return low * (high / low) ** (state / 2147483647);
  };
  const air = { material: "air", thickness: "2 mm" };
  return Object.entries(KINDS).flatMap(([kind, chainOf]) =>
    Array.from({ length: count }, () => {
      const width = draw(150, 500);
      const model = {
        materials: { substrate: { permittivity: draw(4, 13) } },
        stack: [air, { metal: "pec" }, { material: "substrate", thickness: um(draw(250, 1000)) }, air],
        enclosure: { type: "pec", width: "4 mm" },
        layout: { cpw: { width: um(width), slot: um(draw(50, 200)) }, chain: chainOf(draw, width) },
        ports: { impedance: "modal" },
        frequencies: band(1, 20),
      };
      return [kind, model];
    }),
  );
}
