import { abs, type Complex } from "../common/complex.js";
import { PolderError } from "../common/errors.js";
import type { OperatingPoint } from "../fem/media.js";
import { placeShapes } from "../geometry/shapes.js";
import type { Domain } from "../mesh/domain.js";
import { endsInPort, placeChain } from "../model/chain.js";
import type { Element, Model } from "../model/model.js";
import { discretise } from "./discretise.js";
import { modeAt } from "./line-model.js";
import type { ReducedLine } from "./line-reduce.js";

/** What lies at the ends of the chain: the endless lines of the ports, magnetic walls, or electric walls. */
export type Ends = "ports" | "open" | "short";

/** The length of plain line with which some elements begin. */
export function leadingLine(elements: readonly Element[]): number {
  let length = 0;
  for (const element of elements) {
    if (element.kind !== "line") break;
    length += element.length;
  }
  return length;
}

/** The elements with another length of line in place of that with which they begin. */
export function withLead(elements: readonly Element[], length: number): Element[] {
  const first = elements.findIndex(({ kind }) => kind !== "line");
  return [{ kind: "line", length }, ...(first < 0 ? [] : elements.slice(first))];
}

/** The domain of a chain without feed lines, so that its ports' faces lie in the reference planes. */
export function bareDomain(model: Model, growth: number, whole?: boolean): Domain {
  if (model.kind !== "chain") return discretise(model, growth, { whole });
  const elements = placeChain(model.layout).map(({ element }) => element);
  const twoPort = endsInPort(model.layout);
  const feed = Math.min(leadingLine(elements), twoPort ? leadingLine(elements.toReversed()) : Infinity) / 4;
  if (feed === 0) {
    throw new PolderError("open or shorted ends must cut a plain line. Begin and end the chain with a line.");
  }
  // The feeds take the place of as much of the chain's own line.
  const trim = (list: Element[]): Element[] => withLead(list, leadingLine(list) - feed);
  const chain = twoPort ? trim(trim(elements).reverse()).reverse() : trim(elements);
  const trimmed = { ...model, layout: { ...model.layout, chain } };
  const end = twoPort ? (placeChain(trimmed.layout).at(-1)?.end ?? 0) : Infinity;
  const overhangs = placeShapes(trimmed).some(
    ({ shape }) => "rings" in shape && shape.rings.flat().some(([x]) => x < 0 || x > end),
  );
  if (overhangs || model.drawing.shapes.length + model.drawing.ports.length > 0) {
    throw new PolderError(
      "a chain can be cut only if all its shapes lie in draw parts, clear of its ends, and it has no lumped ports.",
    );
  }
  return moved(discretise(trimmed, growth, { feed, whole }), feed);
}

/** A domain moved along x. */
function moved(domain: Domain, by: number): Domain {
  const points = domain.mesh.points.map((value, at) => (at % 3 === 0 ? value + by : value));
  const ports = domain.ports.map((port): typeof port => {
    if (port.kind !== "wave") return port;
    const paths = port.paths.map((path) => path.map(([x, y, z]) => [x + by, y, z] as const));
    return { ...port, paths, depth: 0 };
  });
  return { ...domain, mesh: { ...domain.mesh, points }, ports };
}

/** The domain with walls in place of its wave ports, and without its lumped ports. */
export function walled(domain: Domain, ends: "open" | "short"): Domain {
  const faces = domain.ports.flatMap((port) => (port.kind === "wave" && ends === "short" ? [...port.faces] : []));
  const electric = Int32Array.from([...domain.mesh.electric, ...faces]);
  return { ...domain, mesh: { ...domain.mesh, electric }, ports: [] };
}

/** Between two layers this ratio apart in β, the ladder returns less than 0.1 % of a wave. */
const RUNG_RATIO = 2;

/** Layers of imaginary length 2/jβ that swallow the outgoing main mode, which a driven solve lets return. */
export function absorbingLayers({ branches }: ReducedLine, points: readonly OperatingPoint[]): Complex[] {
  const rates = points.map((point) => abs(modeAt(branches[1].model, point).sigma));
  const [low, high] = [Math.min(...rates) / 1.2, Math.max(...rates) * 1.2];
  const steps = Math.max(2, Math.ceil(Math.log(high / low) / Math.log(RUNG_RATIO)));
  return Array.from({ length: steps + 1 }, (_, i) => [0, -2 / (high * (low / high) ** (i / steps))]);
}
