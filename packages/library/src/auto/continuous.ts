import { annotateFit, type Fit, noise, type Series, type Supervisor, selectRows, sum } from "@kalmar/core";
import { carma, type Root } from "@kalmar/model-carma";
import { indices } from "@kalmar/numerics";
import { type FitOptions, Fitter } from "../fit.ts";
import { Contest, SEARCH_ROWS } from "./contest.ts";

const HIGHEST_ORDER = 5;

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

/** Enters the CARMA models order by order, and gives the last order. */
function searchCarma({ shared: { series, restarts, supervisor } }: Fitter, contest: Contest): number {
  const affordable = Math.max(1, Math.min(HIGHEST_ORDER, Math.floor((series.values.length - series.missing) / 10)));
  let leader: Fit | undefined;
  let leadingOrder = 1;
  let p = 0;
  // An oscillation takes two roots, so one order with no gain does not end the search, until orders are dear.
  while (p < Math.min(affordable, leadingOrder + (p < 4 ? 2 : 1)) && !(leader && supervisor.expired())) {
    p++;
    for (const model of indices(p).flatMap((q) => [carma(p, q), sum(carma(p, q), noise())])) {
      const { eligible } = contest.enter(model, (fit) => objection(fit, leader, series), { restarts });
      if (eligible && contest.best() !== leader) [leader, leadingOrder] = [contest.best(), p];
    }
  }
  return p;
}

/** The CARMA model, with or without noise, that has the lowest AICc. The candidates share their searches. */
export function autoCarma(series: Series, options: FitOptions, supervisor: Supervisor): Fit {
  const fitter = new Fitter(series, options, supervisor);
  const skipped = series.values.findLastIndex(Number.isFinite) + 1 - SEARCH_ROWS;
  const latest = (): number[] => indices(SEARCH_ROWS).map((k) => skipped + k);
  const sample = skipped > 0 ? new Fitter(selectRows(series, latest()), options, supervisor) : fitter;
  const contest = new Contest(sample);
  const order = searchCarma(sample, contest);
  const fit = sample === fitter ? fitter.run(fitter.taskFor(contest.best().model)) : contest.winner(fitter);
  const passedOver = contest.entrants.some(
    ({ score, rejected }) => rejected && score !== undefined && score < contest.best().aicc,
  );
  const reason = [
    `The times are irregular, so CARMA models up to order ${order} were tried, with and without noise()`,
    sample === fitter ? "." : `, on the last ${SEARCH_ROWS} rows.`,
    ` ${fit.model} has the lowest AICc`,
    passedOver ? ", but for larger models whose gain may be chance." : ".",
  ].join("");
  return annotateFit(fit, { details: { ...fit.details, selection: { reason, candidates: contest.entrants } } });
}
