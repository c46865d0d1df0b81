// Reverse-mode differentiation of a loop.
import { type Graph, type Lane, type Node, stages } from "./graph.ts";
import type { Loop } from "./loop.ts";

/** Carries derivatives from the seeded nodes back to the nodes where `stops` holds, through those that are `wanted`. */
function propagate(
  g: Graph,
  seeds: Iterable<readonly [Node, Node]>,
  wanted: (node: Node) => boolean,
  stops: (node: Node) => boolean,
): Map<Node, Node> {
  const pending = new Map<Node, { whole: Node[]; lanes: [Lane[], Lane[]] }>();
  const inbox = (node: Node): { whole: Node[]; lanes: [Lane[], Lane[]] } => {
    const found = pending.get(node) ?? { whole: [], lanes: [[], []] };
    if (wanted(node)) pending.set(node, found);
    return found;
  };
  for (const [node, seed] of seeds) inbox(node).whole.push(seed);

  const reached = new Map<Node, Node>();
  for (const node of g.nodes.toReversed()) {
    const parts = pending.get(node);
    if (!parts) continue;
    const { whole, lanes } = parts;
    for (let k = 0; k < Math.max(lanes[0].length, lanes[1].length); k++) {
      whole.push(g.shuffle(lanes[0][k] ?? [g.zero, 0], lanes[1][k] ?? [g.zero, 0]));
    }
    const d = g.sum(whole);
    const [a, b] = node.operands;
    const give = (to: Node, share: Node): number => inbox(to).whole.push(share);
    const elementary = g.slopes.get(node);
    if (stops(node)) reached.set(node, d);
    else if (elementary) give(elementary.argument, g.multiply(d, elementary.slope));
    else if (node.operation === "keep") give(a, g.binary("keep", d, b));
    else if (node.operation === "shuffle") {
      inbox(a).lanes[node.detail & 1].push([d, 0]);
      inbox(b).lanes[node.detail >> 1].push([d, 1]);
    } else if (node.operation === "multiply") {
      give(a, g.multiply(d, b));
      give(b, g.multiply(d, a));
    } else if (node.operation === "divide") {
      const reciprocal = g.binary("divide", g.one, b);
      give(a, g.multiply(d, reciprocal));
      give(b, g.multiply(d, g.subtract(g.zero, g.multiply(node, reciprocal))));
    } else {
      give(a, d);
      give(b, node.operation === "add" ? d : g.subtract(g.zero, d));
    }
  }
  return reached;
}

/**
 * The backward loop that differentiates a sum over the rows. `seeds` gives the derivative of one row's summand by
 * some of its nodes. `adjoints` pairs each variable that matters with the variable that gathers the derivative by it.
 */
export function adjointLoop(
  g: Graph,
  forward: Loop,
  seeds: readonly (readonly [Node, Node])[],
  adjoints: ReadonlyMap<Node, Node>,
): Loop {
  const stage = stages(g, (leaf) => +(leaf.operation === "column" || forward.next.has(leaf)));
  const active = stages(g, (leaf) => +adjoints.has(leaf));
  const wanted = (node: Node): boolean => active[node.id] > 0;
  const isLeaf = (node: Node): boolean => node.operands.length === 0;
  const carried = [...adjoints].flatMap(([variable, adjoint]) => {
    const next = forward.next.get(variable);
    return next ? [{ variable, adjoint, next }] : [];
  });
  const seeded = [...seeds, ...carried.map(({ next, adjoint }) => [next, adjoint] as const)];
  const reached = propagate(g, seeded, wanted, (node) => isLeaf(node) || stage[node.id] === 0);

  const next = new Map(carried.map(({ variable, adjoint }) => [adjoint, reached.get(variable) ?? g.zero]));
  // What does not change from row to row gathers its derivative in the loop, and passes it on once, afterwards.
  const gathered = new Map<Node, Node>();
  const afterwards = new Map<Node, Node>();
  for (const [node, derivative] of reached) {
    if (stage[node.id] > 0) continue;
    const total = g.variable();
    next.set(total, g.add(total, derivative));
    gathered.set(node, total);
    afterwards.set(total, g.zero);
  }
  for (const [variable, derivative] of propagate(g, gathered, wanted, isLeaf)) {
    const adjoint = adjoints.get(variable);
    if (adjoint) afterwards.set(adjoint, g.add(adjoint, derivative));
  }
  return { next, records: [], afterwards };
}
