// Chooses what a forward loop writes down for a backward one.
import { type Graph, type Node, stages } from "./graph.ts";
import type { Loop } from "./loop.ts";

/** A node that takes no more operations than this is worked out again, which costs less than its way through memory. */
const CHEAP = 3;

/** The nodes of a forward loop that a backward loop reads. The variables in `late` are set only between the two. */
export function tapeOf(g: Graph, forward: Loop, backward: Loop, late: readonly Node[]): Node[] {
  const stage = stages(g, (leaf) =>
    backward.next.has(leaf) || late.includes(leaf) ? 2 : +(leaf.operation === "column" || forward.next.has(leaf)),
  );
  const needed = new Set([...backward.next.values(), ...backward.records]);
  for (const node of needed) {
    if (stage[node.id] === 2 || node.operation === "shuffle") for (const operand of node.operands) needed.add(operand);
  }
  const tape: Node[] = [];
  const costs: number[] = [];
  for (const node of g.nodes) {
    const { id, operation, operands } = node;
    const own = operands.length === 0 || operation === "divide" ? Infinity : operation === "shuffle" ? 0 : 1;
    const isFree = stage[id] !== 1 || operation === "column";
    const cost = isFree ? 0 : operands.reduce((total, operand) => total + costs[operand.id], own);
    if (needed.has(node) && cost > CHEAP) tape.push(node);
    costs.push(needed.has(node) ? 0 : cost);
  }
  return tape;
}
