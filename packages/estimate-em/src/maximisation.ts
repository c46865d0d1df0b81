import type { Parameter, Values } from "@kalmar/core";
import { addMatrices, type Rows, scaleMatrix, submatrix } from "@kalmar/numerics";
import {
  breaksIdentity,
  type Equation,
  expectedLogDensity,
  type Moments,
  noisyTargets,
  restrict,
  shifted,
} from "./equation.ts";
import { scoringStep } from "./scoring.ts";

/** What an E-step gives: the equations at any parameters, and their moments at those of the step. */
export interface Expectation {
  readonly moments: readonly Moments[];
  /** Nothing for parameters that are not allowed. */
  equations(parameters: Values): readonly Equation[] | undefined;
}

/** The result of an M-step. */
export interface Maximum {
  readonly parameters: Values;
  /** The parameters that it could not move: the states determine them exactly, or say nothing of them. */
  readonly pinned: readonly string[];
}

const HALVINGS = 20;

function isZero(matrix: Rows): boolean {
  return matrix.every((row) => row.every((entry) => entry === 0));
}

/** Each equation's derivative by one parameter, or nothing where it is zero. It is exact for a linear entry. */
function differentiate(
  { equations }: Expectation,
  base: readonly Equation[],
  parameters: Values,
  name: string,
  { min, max }: Parameter,
): (Equation | undefined)[] {
  const value = parameters[name];
  const size = Math.min(value - min, max - value);
  const step = 1e-6 * (size > 0 && size < Infinity ? size : Math.abs(value) || 1);
  for (const moved of [value + step, value - step]) {
    const changed = moved !== value && equations({ ...parameters, [name]: moved });
    if (!changed) continue;
    const rate = (to: Rows, from: Rows): Rows => scaleMatrix(addMatrices(to, from, -1), 1 / (moved - value));
    return changed.map((equation, i) => {
      const [slope, covariance] = [rate(equation.slope, base[i].slope), rate(equation.covariance, base[i].covariance)];
      return isZero(slope) && isZero(covariance) ? undefined : { slope, covariance };
    });
  }
  return [];
}

/**
 * Raises the expected log-likelihood over the `free` parameters: first those that only slopes hold, then the rest.
 * Each of the two takes one scoring step, halved until it gains. Where that step is no closed form it converges as
 * fast as a full maximisation would (Lange, 1995).
 */
export function maximise(expectation: Expectation, start: Values, free: ReadonlyMap<string, Parameter>): Maximum {
  const base = expectation.equations(start) ?? [];
  const breaks = base.map(breaksIdentity);
  const movable = [...free]
    .map(([name, range]) => ({ name, changes: differentiate(expectation, base, start, name, range) }))
    .filter(({ changes }) => changes.some(Boolean) && !changes.some((change, i) => change && breaks[i](change)));

  const targets = base.map(({ covariance }) => noisyTargets(covariance));
  const moments = expectation.moments.map((sums, i) => ({
    ...sums,
    noise: submatrix(sums.noise, targets[i]),
    cross: targets[i].map((target) => sums.cross[target]),
  }));
  const evaluate = (parameters: Values, equations: readonly Equation[]) => {
    const terms = equations.map((equation, i) => {
      const { slope, covariance } = restrict(equation, targets[i]);
      return { covariance, moments: shifted(moments[i], addMatrices(slope, restrict(base[i], targets[i]).slope, -1)) };
    });
    const value = terms.reduce((total, term) => total + expectedLogDensity(term.covariance, term.moments), 0);
    return { parameters, terms, value };
  };

  let best = evaluate(start, base);
  const inSlopes = movable.filter(({ changes }) => changes.every((change) => !change || isZero(change.covariance)));
  for (const group of [inSlopes, movable.filter((parameter) => !inSlopes.includes(parameter))]) {
    const from = best;
    const linearised = from.terms.map((term, i) => ({
      ...term,
      derivatives: group.map(({ changes }) => changes[i] && restrict(changes[i], targets[i])),
    }));
    const step = scoringStep(linearised, group.length);
    for (let halving = 0; group.length > 0 && halving < HALVINGS && best === from; halving++) {
      const moved = group.map(({ name }, j) => [name, from.parameters[name] + step[j] / 2 ** halving]);
      const parameters = { ...from.parameters, ...Object.fromEntries(moved) };
      const equations = expectation.equations(parameters);
      const trial = equations && evaluate(parameters, equations);
      if (trial && trial.value >= from.value) best = trial;
    }
  }
  const pinned = [...free.keys()].filter((name) => !movable.some((parameter) => parameter.name === name));
  return { parameters: best.parameters, pinned };
}
