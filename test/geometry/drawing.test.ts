import { describe, expect, test } from "vitest";
import { estimate } from "../../src/analytic/estimate.js";
import { writeGdsii } from "../../src/formats/gdsii-write.js";
import { maskLayers } from "../../src/formats/layout-mask.js";
import { buildStructure } from "../../src/geometry/build.js";
import { areaOf, subtract } from "../../src/geometry/polygons.js";
import { layoutBuilder } from "../../src/model/builder.js";
import type { OutlineInput, PortInput, ShapeInput } from "../../src/model/drawing-schema.js";
import type { Model } from "../../src/model/model.js";
import { parseModel, resolveModel } from "../../src/model/parse.js";
import type { ModelInput, PartInput } from "../../src/model/schema.js";
import { modelToYaml } from "../../src/model/write.js";
import { lineOn, modelWith, refusal } from "../model/fixtures.js";

const STRIP: ShapeInput = { metal: { rectangle: { x: [-9, 9], y: [-0.3, 0.3] } } };
const ENDS: PortInput[] = [{ wave: { side: "-x" } }, { wave: { side: "+x" } }];
const cpw = { width: "400 um", slot: "150 um" };

/** A board of 10 mm by 10 mm, in millimetres. */
const board = (shapes: ShapeInput[], ports = ENDS, rest: object = {}): ModelInput => ({
  stack: [
    { material: "air", thickness: "2 mm" },
    { metal: "pec", name: "upper" },
    { material: "ptfe", thickness: "200 um" },
    { metal: "pec" },
    { material: "alumina", thickness: "635 um" },
    { metal: "pec" },
  ],
  enclosure: { type: "pec" },
  layout: { unit: "mm", box: { x: [-5, 5], y: [-5, 5] }, shapes, ports, ...rest },
  frequencies: "1 GHz",
});

const pad = (x: [number, number], y: [number, number]): OutlineInput => ({ rectangle: { x, y } });
const square = (size: number): [number, number][] => [
  [0, 0],
  [size, 0],
  [size, size],
  [0, size],
];
const expectRoundTrip = (model: Model): void => expect(parseModel(modelToYaml(model))).toEqual(model);

describe("an outline", () => {
  const STEP = Math.PI / 12;
  test.each<[string, OutlineInput, number]>([
    ["rectangle, turned and moved", { rectangle: { size: [2, "500 um"] }, rotate: 33, move: [1, 1] }, 1],
    [
      "clockwise polygon with a hole",
      { polygon: square(3).reverse(), holes: [square(1).map(([x, y]) => [x + 1, y + 1])] },
      8,
    ],
    [
      "nest of rings",
      { rings: [3, 2, 1].map((size) => square(size).map(([x, y]) => [x - size / 2, y - size / 2])) },
      9 - 4 + 1,
    ],
    ["circle", { circle: { radius: 2, segments: 7 } }, 4 * Math.PI],
    ["whole arc", { arc: { radius: 2, width: 0.5 } }, 2 * Math.PI],
    ["quarter arc", { arc: { radius: 2, width: 0.5, angles: [90, 0] } }, 6 * Math.sin(STEP)],
    [
      "mitred path",
      {
        path: {
          points: [
            [0, 0],
            [3, 0],
            [3, 2],
          ],
          width: 0.2,
        },
      },
      1,
    ],
    [
      "rounded path",
      {
        path: {
          points: [
            [0, 0],
            [3, 0],
            [3, -2],
          ],
          width: 0.2,
          radius: 1,
        },
      },
      0.2 * (3 + 6 * Math.sin(STEP)),
    ],
    ["row of copies that overlap", { ...pad([0, 1], [1, 2]), copies: { count: 4, step: [0.5, 0] }, mirror: true }, 5],
    ["shape that leaves the box", pad([4, 7], [1, 2]), 1],
  ])("has the area of a %s", (_, outline, area) => {
    const model = resolveModel(board([STRIP, { metal: { ...outline, z: "upper" } }], [{ wave: { side: "-x" } }]));
    expect(areaOf(buildStructure(model).sheets[1].rings) * 1e6).toBeCloseTo(area, 7);
    expectRoundTrip(model);
  });

  test("paints over earlier ones, and a sheet that begins with a slot is solid", () => {
    const shapes = [
      STRIP,
      { slot: { ...pad([0, 3], [0, 3]), z: 0.2 } },
      { metal: { ...pad([1, 2], [1, 2]), z: "upper" } },
    ];
    expect(
      areaOf(buildStructure(resolveModel(board(shapes, [{ wave: { side: "-x", z: "main" } }]))).sheets[1].rings) * 1e6,
    ).toBeCloseTo(92, 9);
  });

  test("is joined to another across a crack, with a warning", () => {
    const model = resolveModel(board([{ metal: pad([-9, 0], [-0.3, 0.3]) }, { metal: pad([3e-6, 9], [-0.2, 0.2]) }]));
    expect(buildStructure(model).sheets[0].rings).toHaveLength(1);
    expect(model.warnings).toEqual([
      expect.stringMatching(/less than 10 nm apart are joined, first at \(3 nm, -?200 um\)/),
    ]);
  });
});

describe("the voltage of a wave port", () => {
  const pathsOf = (shapes: ShapeInput[], wave: object = {}): number[][] => {
    const [port] = buildStructure(resolveModel(board(shapes, [{ wave: { side: "-x", ...wave } }]))).ports;
    return port.paths.map((path) => path.flatMap(([, y, z]) => [Math.round(y * 1e6), Math.round(z * 1e6)]));
  };
  const beside: ShapeInput = { metal: pad([-9, 9], [0.5, 1.1]) };

  test("of a microstrip runs down from its middle", () => expect(pathsOf([STRIP])).toEqual([[0, 0, 0, -635]]));

  test("of a coplanar line crosses both slots", () =>
    expect(pathsOf([{ slot: { ...pad([-9, 9], [0.2, 0.35]), mirror: true } }])).toEqual([
      [200, 0, 350, 0],
      [-200, 0, -350, 0],
    ]));

  test("of a coupled strip goes to the ground, not to its neighbour", () =>
    expect(pathsOf([STRIP, beside], { at: 1 })).toEqual([[800, 0, 800, -635]]));

  test("of a thick strip starts at the face nearest a ground", () =>
    expect(pathsOf([{ block: { ...pad([-9, 9], [-1, 1]), material: "pec", z: [1, 2] } }])).toEqual([
      [0, 2000, 0, 2200],
    ]));
});

describe("the mirror plane", () => {
  const via: ShapeInput = { via: { circle: { centre: [0, 2], radius: 0.2 }, mirror: true } };
  const pads: ShapeInput = { metal: { ...pad([-1, 1], [1, 3]), mirror: true } };
  const load = (y: number, capacitance: string): ShapeInput => ({
    element: { capacitance, from: [0, 0.3 * y], to: [0, y], width: 0.2 },
  });
  const ferrite = {
    yig: { permittivity: 15, ferrite: { saturation: "180 mT", internalField: "1 T", direction: "+z" } },
  };

  test.each<[string, ModelInput, boolean]>([
    ["pads with vias", board([STRIP, pads, via]), true],
    ["one via", board([STRIP, pads, { via: { ...via.via, mirror: false } }]), false],
    ["a small notch", board([STRIP, { slot: pad([0, 0.001], [0.299, 1]) }]), false],
    ["equal loads", board([STRIP, pads, load(1, "1 pF"), load(-1, "1 pF")]), true],
    ["unequal loads", board([STRIP, pads, load(1, "1 pF"), load(-1, "2 pF")]), false],
    ["a port on a part of its side", board([STRIP], [{ wave: { side: "-x", span: [-2, 2] } }]), true],
    ["a lopsided port", board([STRIP], [{ wave: { side: "-x", span: [-2, 3] } }]), false],
    [
      "a port on one of two strips",
      board([{ metal: { ...pad([-9, 9], [1, 2]), mirror: true } }], [{ wave: { side: "-x", at: 1.5 } }]),
      false,
    ],
    ["one absorbing side", { ...board([STRIP]), enclosure: { walls: { "+y": "absorbing" } } }, false],
    [
      "a disc biased along z",
      { ...board([STRIP, { block: { circle: { radius: 2 }, material: "yig", z: ["floor", 0] } }]), materials: ferrite },
      false,
    ],
  ])("with %s", (_, input, mirrored) => {
    const model = resolveModel(input);
    expect(buildStructure(model, { half: true }).mirrored).toBe(mirrored);
    expectRoundTrip(model);
  });
});

describe("a drawn part of a chain", () => {
  const idc = modelWith({
    layout: { cpw, chain: [{ idc: { fingers: 5, spacing: "10 um", overlap: "65 um", endGap: "10 um" } }] },
  });
  const chainOf = (...chain: PartInput[]): ModelInput => ({ ...lineOn("alumina"), layout: { unit: "um", cpw, chain } });
  function expectSameMetal(a: Model, b: Model): void {
    const [first, second] = [a, b].map((model) => buildStructure(model).sheets[0].rings);
    expect([subtract(first, second), subtract(second, first)]).toEqual([[], []]);
  }

  test("moves along with its repeats", () => {
    const drawn = layoutBuilder()
      .slot(pad([0, 20], [-300, 300]))
      .part("120 um");
    const parts: PartInput[] = [{ gap: { length: "20 um" } }, { line: { length: "100 um" } }];
    const [own, built] = [[drawn], parts].map((chain) => resolveModel(chainOf({ repeat: { count: 3, chain } })));
    expectSameMetal(own, built);
    expectRoundTrip(own);
  });

  test.each([false, true])("comes from a mask, and then needs no file (slots: %s)", (slots) => {
    const mask = writeGdsii(maskLayers(idc, { slots }));
    const outline = { import: { file: "mask.gds", layers: 1 } };
    const part = slots
      ? layoutBuilder().slot(outline).part("85 um", "metal")
      : layoutBuilder().metal(outline).part("85 um", "bare");
    const model = resolveModel(chainOf(part), { read: () => mask });
    expectSameMetal(model, idc);
    expectRoundTrip(model);
  });

  test("has no estimate, and nor has a load or a free layout", () => {
    const loaded = chainOf({ gap: { length: "20 um", load: { capacitance: "1 pF" } } });
    const inputs = [
      chainOf(
        layoutBuilder()
          .slot(pad([0, 20], [-300, 300]))
          .part("20 um"),
      ),
      loaded,
      board([STRIP]),
    ];
    expect(inputs.map((input) => refusal(() => estimate(resolveModel(input))).message)).toEqual(
      ["a drawn part", "a gap with a load", "a free layout"].map((what) => expect.stringContaining(what)),
    );
  });
});

describe("a fault is named with its place", () => {
  const lumped = (face: object): PortInput[] => [{ lumped: face }];
  const withShape = (shape: ShapeInput): ModelInput => board([STRIP, shape]);

  test.each<[ModelInput, RegExp]>([
    [
      withShape({
        metal: {
          polygon: [
            [0, 1],
            [2, 3],
            [2, 1],
            [0, 3],
          ],
        },
      }),
      /shapes\[1\].metal.polygon: .*crosses itself at \(1 mm, 2 mm\)/,
    ],
    [
      withShape({
        metal: {
          polygon: [
            [0, 1],
            [1, 2],
            [3, 4],
            [3, 0],
            [1, 2],
            [0, 3],
          ],
        },
      }),
      /crosses itself in a corner/,
    ],
    [
      withShape({
        metal: {
          polygon: [
            [0, 1],
            [2, 3],
            [0, 1],
          ],
        },
      }),
      /three different points/,
    ],
    [
      withShape({
        metal: {
          polygon: [
            [0, 1],
            [1, 1],
            [2, 1],
          ],
        },
      }),
      /no area/,
    ],
    [withShape({ metal: { polygon: square(1), holes: [square(1).map(([x, y]) => [x + 2, y])] } }), /hole outside/],
    [
      withShape({ metal: pad([0, 1], [0.30005, 1]) }),
      /sliver 50 nm wide at \(.*300.05 um\), z = 0 m.*tolerance: 100 nm/,
    ],
    [withShape({ metal: pad([0, 1], [4, 4.99995]) }), /sliver 50 nm wide/],
    [
      board([STRIP, { metal: { ...pad([0, 1], [1, 2]), copies: { count: 2, step: [1, 1] } } }]),
      /single point at \(1 mm, 2 mm\)/,
    ],
    [withShape({ metal: pad([100, 200], [0, 1]) }), /shapes\[1\].metal: .*outside the layout/],
    [withShape({ metal: { ...pad([0, 1], [1, 2]), circle: { radius: 1 } } }), /has rectangle and circle/],
    [withShape({ metal: { ...pad([0, 1], [1, 2]), z: "uper" } }), /Did you mean "upper"/],
    [withShape({ metal: { ...pad([0, 1], [1, 2]), z: 3 } }), /above the lid, which is at 2.2 mm/],
    [withShape({ slot: { ...pad([0, 1], [1, 2]), z: "floor" } }), /cannot be patterned/],
    [
      withShape({ metal: { circle: { radius: 1 }, copies: { count: 9000, step: [1, 0] } } }),
      /216004 points; the limit is 15000/,
    ],
    [
      withShape({
        metal: {
          path: {
            points: [
              [0, 1],
              [1, 1],
              [1, 2],
            ],
            width: 0.1,
            radius: 2,
          },
        },
      }),
      /bends do not fit/,
    ],
    [withShape({ metal: { import: { file: "a.gds" } } }), /import.file: a.gds cannot be read here/],
    [
      withShape({ via: { circle: { centre: [0, 2], radius: 0.2 } } }),
      /post at \(0 m, 2 mm\) touches no metal at z = 0 m/,
    ],
    [
      withShape({ bridge: { from: [0, 0], to: [0, 2], width: 0.1, height: 0.05 } }),
      /bridge: the post at \(0 m, 2 mm\)/,
    ],
    [
      withShape({
        element: {
          resistance: "1 ohm",
          inductance: "1 nH",
          along: [
            [0, 0],
            [1, 0],
          ],
        },
      }),
      /series or connection: parallel/,
    ],
    [withShape({ element: { resistance: "1 ohm", from: [0, 0], to: [1, 0], width: 0.1 } }), /metal covers the face/],
    [board([STRIP, { slot: pad([0, 1], [-1, 1]) }], lumped({ from: [-1, 0], to: [2, 0], width: 1 })), /no rectangle/],
    [
      board([STRIP], lumped({ from: [0, 0.3], to: [0, 1], width: 0.1 })),
      /ports\[0\].lumped: the face touches no metal at \(0 m, 1 mm\)/,
    ],
    [
      board(
        [STRIP],
        lumped({
          along: [
            [0, 1],
            [0, 2],
          ],
        }),
      ),
      /touches no metal at \(0 m, 1.5 mm\), z = 0 m/,
    ],
    [
      board(
        [STRIP],
        lumped({
          along: [
            [-5, -0.3],
            [-5, 0.3],
          ],
        }),
      ),
      /along a wall/,
    ],
    [
      board(
        [STRIP],
        lumped({
          along: [
            [-6, -0.3],
            [-6, 0.3],
          ],
        }),
      ),
      /outside the layout/,
    ],
    [board([STRIP], [{ wave: { side: "+y" } }]), /ports\[0\].wave: this port touches no metal/],
    [board([STRIP], [{ wave: { side: "-x", span: [0, 2] } }]), /touches its rim/],
    [board([STRIP], [ENDS[0], { wave: { side: "-x", span: [-2, 2] } }]), /ports\[1\]: this meets port 1/],
    [board([{ metal: { ...pad([-9, 9], [1, 2]), mirror: true } }]), /several strips/],
    [board([{ metal: { ...STRIP.metal, rotate: 10 } }]), /meets this port aslant/],
    [board([STRIP, { metal: pad([-4, -3], [0, 1]) }], [{ wave: { side: "-x", depth: 2 } }]), /line changes at \(-4 mm/],
    [board([STRIP], []), /needs ports/],
    [board([STRIP], ENDS, { unit: undefined }), /-5 needs a unit/],
    [{ ...board([STRIP]), ports: { impedance: ["50 ohm"] } }, /two ports, but the list has 1/],
  ])("%#", (input, message) => {
    const error = refusal(() => parseModel(JSON.stringify(input, null, 1), { file: "m.json" }));
    expect(error.message).toMatch(message);
    expect(error.place.line).toBeGreaterThan(1);
  });

  test("and a sliver goes or stays as the tolerance says", () => {
    const pieces = ["100 nm", "2.5 nm"].map((tolerance) => {
      const model = resolveModel(board([STRIP, { metal: pad([0, 1], [0.30005, 1]) }], ENDS, { tolerance }));
      return buildStructure(model).sheets[0].rings.length;
    });
    expect(pieces).toEqual([1, 2]);
  });
});
