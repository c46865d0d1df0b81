import { type Estimator, KalmarError, predictorOf, predictorRows, type Task, unknownName } from "@kalmar/core";
import { burgEstimator } from "@kalmar/estimate-burg";
import { emEstimator } from "@kalmar/estimate-em";
import { conditionalLeastSquares, leastSquaresEstimator } from "@kalmar/estimate-least-squares";
import { yuleWalkerEstimator } from "@kalmar/estimate-levinson";
import { maximumLikelihood } from "@kalmar/estimate-mle";
import { whittleEstimator } from "@kalmar/estimate-whittle";
import { diagonal } from "@kalmar/numerics";

/** The ways to estimate. A new one is one more line. Where two answer a method, the first that can serve does. */
const ESTIMATORS: readonly Estimator[] = [
  maximumLikelihood,
  emEstimator,
  yuleWalkerEstimator,
  burgEstimator,
  leastSquaresEstimator,
  whittleEstimator,
  conditionalLeastSquares,
];

/** The estimator that a task's model brings along, which is then its only one. */
function ownEstimator({ model }: Task): Estimator | undefined {
  const own = predictorOf(model)?.estimator;
  return (
    own && {
      methods: own.methods,
      refusal: () => undefined,
      estimate({ series, context, fixed }) {
        const { parameters, standardErrors } = own.estimate(predictorRows(model, series, context), fixed);
        const names = Object.keys(standardErrors);
        const matrix = diagonal(names.map((name) => Number(standardErrors[name]) ** 2));
        return { parameters, covariance: { names, matrix }, converged: true };
      },
    }
  );
}

/** The estimator that serves a task by its method. */
export function estimatorFor(task: Task): Estimator {
  const own = ownEstimator(task);
  const available = own ? [own] : ESTIMATORS;
  const answering = available.filter(({ methods }) => methods.includes(task.method));
  const found = answering.find((estimator) => estimator.refusal(task) === undefined);
  if (found) return found;
  const known = [...new Set([...available, ...ESTIMATORS].flatMap(({ methods }) => methods))];
  if (!known.includes(task.method)) throw unknownName("bad-option", "method", task.method, known);
  const able = known.filter((method) =>
    available.some((other) => other.methods.includes(method) && !other.refusal({ ...task, method })),
  );
  const reason = answering.at(-1)?.refusal(task) ?? "the model has an estimator of its own";
  throw new KalmarError(
    "unsupported",
    `The method ${task.method} cannot fit ${task.model.formula}: ${reason}. These can: ${able.join(", ")}.`,
  );
}
