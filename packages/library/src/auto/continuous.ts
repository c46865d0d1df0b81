import { byName, type Fit, type Model, noise, type Series, sum, type Task, type Values } from "@kalmar/core";
import { carma, type Root } from "@kalmar/model-carma";
import { indices } from "@kalmar/numerics";
import type { FitOptions, Fitter } from "../fit.ts";
import { Contest, searchFitter, withSelection } from "./contest.ts";

const HIGHEST_ORDER = 5;
/** A series with more observations than this stops one order lower. */
const LONG = 2000;

function rootsOf({ details }: Fit): readonly Root[] {
  return details.roots as Root[];
}

function oscillations(fit: Fit): number {
  return rootsOf(fit).filter(({ real, imaginary }) => imaginary > -real).length;
}

/**
 * The search picks the best of hundreds of frequencies for an oscillation, and so finds one in noise far more often than
 * AICc allows for. A model with one more than the leader has, or with a doubtful root, must lower BIC too.
 */
function objection(fit: Fit, leader: Fit | undefined, series: Series): string | undefined {
  if (!leader || fit.aicc >= leader.aicc || fit.bic < leader.bic) return undefined;
  if (oscillations(fit) > oscillations(leader))
    return "its further oscillation may be chance, as it does not lower BIC";
  const doubts = fit.model.parts[0].definition.warnings?.(fit.parameters, series, fit.context) ?? [];
  return doubts.length > 0 ? "it has a doubtful root, and does not lower BIC" : undefined;
}

function withSomeNoise({ model, parameters, details }: Fit): Values {
  const names = model.parameterNames;
  return { ...byName(names, (i) => parameters[names[i]]), noiseVariance: 0.01 * Number(details.variance) };
}

/** Enters the CARMA models order by order, and gives the last order. */
function searchCarma({ shared: { series, restarts, supervisor } }: Fitter, contest: Contest): number {
  const observations = series.values.length - series.missing;
  const affordable = Math.max(1, Math.min(HIGHEST_ORDER - +(observations > LONG), Math.floor(observations / 10)));
  let leader: Fit | undefined;
  let leadingOrder = 1;
  let p = 0;
  const enter = (model: Model, changes: Partial<Task>): Fit | undefined => {
    let found: Fit | undefined;
    const judge = (fit: Fit): string | undefined => {
      found = fit;
      return objection(fit, leader, series);
    };
    const { eligible } = contest.enter(model, judge, changes);
    if (eligible && contest.best() !== leader) [leader, leadingOrder] = [contest.best(), p];
    return found;
  };
  // An oscillation takes two roots, so one order with no gain does not end the search, until orders are dear.
  while (p < Math.min(affordable, leadingOrder + (p < 4 ? 2 : 1)) && !(leader && supervisor.expired())) {
    p++;
    for (const q of indices(p)) {
      const plain = enter(carma(p, q), { restarts });
      // While noise has been of no use, it is enough to see whether it improves the fit without it.
      const local = plain && p > 2 && leader?.model.parts.length === 1;
      enter(sum(carma(p, q), noise()), local ? { restarts: 0, start: withSomeNoise(plain) } : { restarts });
    }
  }
  return p;
}

/** The CARMA model, with or without noise, that has the lowest AICc. The candidates share their searches. */
export function autoCarma(fitter: Fitter, options: FitOptions): Fit {
  const sample = searchFitter(fitter, options);
  const contest = new Contest(sample);
  const order = searchCarma(sample, contest);
  const best = contest.best();
  // The full search, which for most winners is already done, says too whether there is a rival peak.
  const searched = sample === fitter ? fitter.run(fitter.taskFor(best.model)) : undefined;
  const fit = searched && searched.logLikelihood > best.logLikelihood - 1e-4 ? searched : contest.winner(fitter);
  const reason = [
    `The times are irregular, so CARMA models up to order ${order} were tried, with and without noise()`,
    sample === fitter ? "." : `, on the last ${sample.original.time.length} rows.`,
    ` ${fit.model} has the lowest AICc`,
    contest.passedOver() ? ", but for larger models whose gain may be chance." : ".",
  ].join("");
  return withSelection(fit, reason, contest.entrants);
}
