// Turns the expressions of one row into a WebAssembly loop over a chunk of rows.
import { Code, encodeModule, NO_RESULT } from "./encoder.ts";
import { type Graph, type Node, stages } from "./graph.ts";

/** A recurrence over rows. */
export interface Loop {
  /** The variables that change, with their values for the next row. */
  readonly next: ReadonlyMap<Node, Node>;
  /** Written out for each row. */
  readonly records: readonly Node[];
  /** Assigned once, after the last row. */
  readonly afterwards?: ReadonlyMap<Node, Node>;
}

/** Where things are in memory, counted in doubles. The frame is at 0. */
export interface Layout {
  readonly columns: readonly number[];
  readonly records: number;
  readonly tape: number;
}

/** How a loop takes part in a two-way pass: the forward loop writes these nodes for each row, the backward one reads. */
export interface Taping {
  readonly nodes: readonly Node[];
  readonly backward: boolean;
}

/** With more variables than about the registers, it is faster to leave them in memory than to spill them. */
const REGISTERS = 12;

const [REMAINING, ROW, COLUMN_AT, RECORD_AT, TAPE_AT, INTEGERS] = [0, 1, 2, 3, 4, 5];

/** The module whose `run(count)` takes a loop through `count` rows, of which there is at least one. */
export function encodeLoop(g: Graph, loop: Loop, layout: Layout, taping?: Taping): Uint8Array<ArrayBuffer> {
  const code = new Code();
  const tape = taping?.nodes ?? [];
  const taped = new Map(taping?.backward ? tape.map((node, k) => [node, k]) : []);
  const written = new Map(taping?.backward ? [] : tape.map((node, k) => [node, k]));
  const inMemory = loop.next.size > REGISTERS;
  const varies = stages(g, (leaf) => +(leaf.operation === "column" || loop.next.has(leaf)));
  for (const node of g.nodes) if (taped.has(node) || node.operands.some(({ id }) => varies[id])) varies[node.id] = 1;

  const uses = new Int32Array(g.nodes.length);
  const roots = [...loop.next.values(), ...loop.records, ...written.keys()];
  for (const root of roots) uses[root.id]++;
  const invariants = new Set(roots.filter(({ id }) => !varies[id]));
  for (const node of g.nodes.toReversed()) {
    if (uses[node.id] === 0 || taped.has(node)) continue;
    for (const operand of node.operands) {
      uses[operand.id]++;
      if (varies[node.id] && !varies[operand.id]) invariants.add(operand);
    }
  }

  const locals = new Map<Node, number>();
  let localCount = 0;
  const hold = (node: Node, instruction: "set" | "tee"): void => {
    locals.set(node, INTEGERS + localCount++);
    code.scalar(instruction, locals.get(node));
  };
  /** Leaves a node's value on the stack. */
  const push = (node: Node): void => {
    const { operation, operands, detail } = node;
    const place = taped.get(node);
    uses[node.id]--;
    if (locals.has(node)) code.scalar("get", locals.get(node));
    else if (place !== undefined) code.scalar("get", TAPE_AT).access("load", layout.tape + 2 * place);
    else if (operation === "column") code.scalar("get", COLUMN_AT).access("loadScalar", layout.columns[detail]);
    else if (operation === "literal" || operation === "variable") code.scalar("integer", 0).access("load", detail);
    else {
      operands.forEach(push);
      if (operation === "shiftLeft" || operation === "shiftRight") code.scalar("integer", detail);
      if (operation === "shuffle") code.shuffle(detail & 1, detail >> 1);
      else code.vector(operation);
      if (uses[node.id] !== 0) hold(node, "tee");
      // Writing the tape as soon as a value exists frees its register.
      if (varies[node.id] && written.has(node)) writeTape(node);
    }
  };
  const store = (address: number, offset: number, node: Node): void => {
    if (address < 0) code.scalar("integer", 0);
    else code.scalar("get", address);
    push(node);
    code.access("store", offset);
  };
  const writeTape = (node: Node): void => {
    const place = written.get(node);
    if (place === undefined) return;
    written.delete(node);
    store(TAPE_AT, layout.tape + 2 * place, node);
  };

  for (const node of [...invariants, ...(inMemory ? [] : loop.next.keys())]) {
    push(node);
    hold(node, "set");
  }
  code.scalar("loop", NO_RESULT);
  code.scalar("get", REMAINING).scalar("integer", 1).scalar("subtractIntegers").scalar("set", REMAINING);
  const strides = [1, 2 * loop.records.length, 2 * tape.length];
  [COLUMN_AT, RECORD_AT, TAPE_AT].forEach((address, k) => {
    code.scalar("get", taping?.backward ? REMAINING : ROW).scalar("integer", 8 * strides[k]);
    code.scalar("multiplyIntegers").scalar("set", address);
  });
  loop.records.forEach((node, k) => {
    store(RECORD_AT, layout.records + 2 * k, node);
  });
  for (const [variable, value] of loop.next) {
    writeTape(variable);
    if (inMemory) code.scalar("integer", 0);
    push(value);
    if (!inMemory) continue;
    if (uses[variable.id] > 0) {
      push(variable);
      hold(variable, "set");
    }
    code.access("store", variable.detail);
  }
  for (const node of written.keys()) writeTape(node);
  if (!inMemory) for (const variable of [...loop.next.keys()].reverse()) code.scalar("set", locals.get(variable));
  code.scalar("get", ROW).scalar("integer", 1).scalar("addIntegers").scalar("set", ROW);
  code.scalar("get", REMAINING).scalar("branchIf", 0).scalar("end");

  if (!inMemory) for (const variable of loop.next.keys()) store(-1, variable.detail, variable);
  locals.clear();
  uses.fill(0);
  const afterwards = [...(loop.afterwards ?? [])];
  for (const [, value] of afterwards) {
    code.scalar("integer", 0);
    push(value);
  }
  for (const [variable] of afterwards.reverse()) code.access("store", variable.detail);
  return encodeModule(code, INTEGERS - 1, localCount);
}
