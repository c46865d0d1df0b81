// Terms that are worked out row by row: varying matrices, inputs, and matrix exponentials.
import type { Term } from "@kalmar/kernel";
import type { ReadonlyRows } from "@kalmar/numerics";
import type { Step } from "../model/state-space.ts";
import { Discretisation } from "./discretisation.ts";
import type { Draft, Placement, TermList } from "./draft.ts";
import { type Changing, matrixAt, type Subsystem } from "./system.ts";

/** Appends a term for every entry of a block, and gives those terms. */
function addDense(terms: TermList, rows: number, columns: number, { row, column, upper }: Placement): Term[] {
  const added: Term[] = [];
  for (let i = 0; i < rows; i++) {
    for (let j = upper ? i : 0; j < columns; j++) added.push(terms.add(row + i, column + j, 0, "row"));
  }
  return added;
}

/** Appends a matrix that may depend on the row. If it does, its setter joins `setters`. */
export function addChanging(
  terms: TermList,
  matrix: Changing,
  shape: readonly [number, number],
  place: Placement,
  setters: Draft["movers"],
): void {
  if (typeof matrix !== "function") {
    terms.addMatrix(matrix, place);
    return;
  }
  const added = addDense(terms, ...shape, place);
  setters.push((step) => {
    const rows = matrix(step);
    for (const term of added) term.value = rows[term.row - place.row][term.column - place.column];
  });
}

/** Appends a part's control, and gives a function that works out the matrix times the inputs. */
function addControl(draft: Draft, { control, size }: Subsystem): [Term[], (step: Step) => Float64Array] | undefined {
  if (!control) return undefined;
  const push = new Float64Array(size);
  const evaluate = (step: Step): Float64Array => {
    const matrix: ReadonlyRows = matrixAt(control.matrix, step);
    push.fill(0);
    for (let j = 0; j < control.inputs.length; j++) {
      const input = step.input(control.inputs[j]);
      for (let i = 0; i < size; i++) push[i] += matrix[i][j] * input;
    }
    return push;
  };
  return [addDense(draft.input, 1, size, { row: 0, column: draft.size }), evaluate];
}

/** Appends the control of a discrete part. */
export function addDiscreteControl(draft: Draft, subsystem: Subsystem): void {
  const [terms, evaluate] = addControl(draft, subsystem) ?? [];
  if (!terms || !evaluate) return;
  draft.movers.push((step) => {
    const push = evaluate(step);
    for (let i = 0; i < terms.length; i++) terms[i].value = push[i];
  });
}

/** Appends any continuous part, discretised for each gap. Its matrices and inputs hold until the next row. */
export function addDiscretised(draft: Draft, subsystem: Subsystem, gap: number | undefined): void {
  const { size: n, dynamics, noise } = subsystem;
  const at = draft.size;
  const transitions = addDense(draft.transition, n, n, { row: at, column: at });
  const noises = addDense(draft.noise, n, n, { row: at, column: at, upper: true });
  const [inputs, evaluate] = addControl(draft, subsystem) ?? [];
  const constant = typeof dynamics !== "function" && typeof noise !== "function";
  const kept = constant ? new Discretisation(dynamics, noise, !!inputs) : undefined;
  const copy = (from: Discretisation): void => {
    from.evaluate();
    for (let t = 0; t < transitions.length; t++) transitions[t].value = from.transition[t];
    for (let t = 0; t < noises.length; t++)
      noises[t].value = from.noise[(noises[t].row - at) * n + noises[t].column - at];
  };
  if (kept && gap !== undefined && !inputs) {
    kept.gap = gap;
    copy(kept);
    for (const term of [...transitions, ...noises]) term.factor = "constant";
    return;
  }
  draft.movers.push((step) => {
    const current = kept ?? new Discretisation(matrixAt(dynamics, step), matrixAt(noise, step), !!inputs);
    current.gap = step.dt;
    copy(current);
    if (!inputs || !evaluate) return;
    const push = evaluate(step);
    for (let i = 0; i < n; i++) {
      let total = 0;
      for (let j = 0; j < n; j++) total += current.integral[i * n + j] * push[j];
      inputs[i].value = total;
    }
  });
}
