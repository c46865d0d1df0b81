/** Operations on two operands, lane by lane. `keep` clears its first operand where the mask in its second is clear. */
export type Binary = (typeof BINARY)[number];
const BINARY = [
  "add",
  "subtract",
  "multiply",
  "divide",
  "min",
  "max",
  "equal",
  "keep",
  "or",
  "xor",
  "addBits",
] as const;

/** Operations on one operand. The shifts move each lane's bits. */
export type Unary = "nearest" | "root" | "shiftLeft" | "shiftRight";

/** A pair of doubles. A scalar is a pair with the same number in both lanes. */
export interface Node {
  /** Operands always have smaller ids, so the ids are an order of evaluation. */
  readonly id: number;
  readonly operation: "literal" | "variable" | "column" | "shuffle" | Unary | Binary;
  readonly operands: readonly Node[];
  /** A literal's or variable's place in the frame; a column's number; a shuffle's two lanes; a shift's distance. */
  readonly detail: number;
  /** Whether both lanes are known to be equal. */
  readonly scalar: boolean;
}

/** A lane of a node. */
export type Lane = readonly [Node, number];

/** Where a lane of a node comes from, looking through a shuffle. */
export function sourceOf(node: Node, lane: number): Lane {
  if (node.operation === "shuffle") return [node.operands[lane], (node.detail >> lane) & 1];
  return [node, node.scalar ? 0 : lane];
}

/** Expressions on pairs of doubles. Equal expressions are one node, and zeros and ones fold away. */
export class Graph {
  readonly nodes: Node[] = [];
  /** The first contents of the memory that holds the literals and variables. */
  readonly frame: number[] = [];
  /** For the result of an elementary function: its argument, and the derivative by it. */
  readonly slopes = new Map<Node, { readonly argument: Node; readonly slope: Node }>();
  private readonly known = new Map<number | string, Node>();
  readonly zero = this.literal(0);
  readonly one = this.literal(1);

  private create(operation: Node["operation"], operands: Node[], detail: number, scalar: boolean): Node {
    const node = { id: this.nodes.length, operation, operands, detail, scalar };
    this.nodes.push(node);
    return node;
  }

  private remember(key: number | string, node: Node): Node {
    this.known.set(key, node);
    return node;
  }

  private combine(code: number, operation: Node["operation"], operands: Node[], detail: number, scalar: boolean): Node {
    const key = code + 32 * (operands[0].id + 2 ** 22 * operands[1].id);
    return this.known.get(key) ?? this.remember(key, this.create(operation, operands, detail, scalar));
  }

  literal(first: number, second = first): Node {
    const key = `${first},${second}`;
    const found = this.known.get(key);
    return (
      found ?? this.remember(key, this.create("literal", [], this.frame.push(first, second) - 2, first === second))
    );
  }

  /** A new pair in the frame, which starts at zero. */
  variable(scalar = false): Node {
    return this.create("variable", [], this.frame.push(0, 0) - 2, scalar);
  }

  /** The current row of a column of data. */
  column(index: number): Node {
    return this.create("column", [], index, true);
  }

  unary(operation: Unary, a: Node, distance = 0): Node {
    return this.create(operation, [a], distance, a.scalar);
  }

  binary(operation: Binary, a: Node, b: Node): Node {
    return this.combine(4 + BINARY.indexOf(operation), operation, [a, b], 0, a.scalar && b.scalar);
  }

  add(a: Node, b: Node): Node {
    if (a === this.zero) return b;
    if (b === this.zero) return a;
    return a.id < b.id ? this.binary("add", a, b) : this.binary("add", b, a);
  }

  subtract(a: Node, b: Node): Node {
    return b === this.zero ? a : this.binary("subtract", a, b);
  }

  multiply(a: Node, b: Node): Node {
    if (a === this.zero || b === this.one) return a;
    if (b === this.zero || a === this.one) return b;
    return a.id < b.id ? this.binary("multiply", a, b) : this.binary("multiply", b, a);
  }

  /** The sum as a balanced tree, which has the shortest chain of waiting. */
  sum(all: readonly Node[]): Node {
    const terms = all.filter((term) => term !== this.zero);
    if (terms.length <= 1) return terms[0] ?? this.zero;
    const half = terms.length >> 1;
    return this.add(this.sum(terms.slice(0, half)), this.sum(terms.slice(half)));
  }

  /** The pair of two lanes. */
  shuffle(first: Lane, second: Lane): Node {
    const [[a, i], [b, j]] = [sourceOf(...first), sourceOf(...second)];
    if (a === b && (a.scalar || (i === 0 && j === 1))) return a;
    if (a.operation === "literal" && b.operation === "literal") {
      return this.literal(this.frame[a.detail + i], this.frame[b.detail + j]);
    }
    return this.combine(i + 2 * j, "shuffle", [a, b], i + 2 * j, a === b && i === j);
  }

  /** One lane as a scalar. */
  lane(a: Node, lane: number): Node {
    return this.shuffle([a, lane], [a, lane]);
  }

  /** The pair of two scalars. */
  pair(first: Node, second: Node): Node {
    return this.shuffle([first, 0], [second, 0]);
  }

  swap(a: Node): Node {
    return this.shuffle([a, 1], [a, 0]);
  }
}

/** For each node, the highest rank among the leaves that it depends on. */
export function stages(graph: Graph, rank: (leaf: Node) => number): number[] {
  const stage: number[] = [];
  for (const node of graph.nodes) {
    const [a, b = a] = node.operands;
    stage.push(a ? Math.max(stage[a.id], stage[b.id]) : rank(node));
  }
  return stage;
}
