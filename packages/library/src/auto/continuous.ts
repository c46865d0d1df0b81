import { annotateFit, type Fit, noise, type Series, type Supervisor, sum } from "@kalmar/core";
import { carma } from "@kalmar/model-carma";
import { type FitOptions, Fitter } from "../fit.ts";
import { Contest } from "./contest.ts";

/** The CARMA model of low order, with or without noise, that has the lowest AICc. */
export function autoCarma(series: Series, options: FitOptions, supervisor: Supervisor): Fit {
  const fitter = new Fitter(series, options, supervisor);
  const contest = new Contest(fitter);
  for (const p of [1, 2, 3]) {
    contest.enter(carma(p, p - 1));
    contest.enter(sum(carma(p, p - 1), noise()));
  }
  const fit = contest.winner(fitter);
  const reason = `The times are irregular. Of the CARMA models tried, ${fit.model} has the lowest AICc.`;
  return annotateFit(fit, { details: { ...fit.details, selection: { reason, candidates: contest.entrants } } });
}
