import type { Fit, Supervisor } from "@kalmar/core";
import { hasGaps, seriesRefusal } from "@kalmar/estimate-levinson";
import { varma } from "@kalmar/model-varma";
import type { Fitter } from "../fit.ts";
import { Contest } from "./contest.ts";

/** The most coefficients for which a moving average is tried, and for which the likelihood is maximised at all. */
const MOST_FOR_MIXED = 40;
const MOST_FOR_SEARCH = 150;

/** A mixed model is often unidentified or on the boundary, and then its fit has a warning. */
function anyDoubt({ warnings, converged }: Fit): string | undefined {
  if (!converged) return "its search did not settle";
  return warnings.find((warning) => !warning.startsWith("Another peak"));
}

/** Ends a search after so many evaluations. An unidentified model would follow its ridge for far longer. */
function rationed(supervisor: Supervisor, evaluations: number): Supervisor {
  let left = evaluations;
  return {
    tick(model, value) {
      left--;
      supervisor.tick(model, value);
    },
    expired: () => supervisor.expired() || left < 0,
  };
}

/** The contest among VARMA models for several channels, and in words how it went about it. */
export function searchVarma(fitter: Fitter, period: number, method?: string): [Contest, string] {
  const { series } = fitter.shared;
  const k = series.channels.length;
  const rows = (series.values.length - series.missing) / k;
  // Each equation keeps five rows for a coefficient.
  const highest = Math.min(Math.max(10, Math.min(period + 1, 25)), Math.floor(rows / (5 * k)));
  const quick = method ?? (seriesRefusal(series) || hasGaps(series) ? "mle" : "yule-walker");
  const orders = new Contest(fitter);
  let [p, lowest] = [0, Infinity];
  for (let order = 0; order <= highest && (quick !== "mle" || order <= p + 2); order++) {
    const { score } = orders.enter(varma(order), undefined, { method: quick });
    if (score < lowest) [p, lowest] = [order, score];
  }
  // With no order fitted, this throws the reason.
  orders.best();
  const found = `Among vector autoregressions by ${quick}, order ${p} has the lowest AICc.`;
  if (method !== undefined || p * k * k > MOST_FOR_SEARCH) return [orders, found];

  const contest = new Contest(fitter);
  contest.enter(varma(p));
  const mixed = p > 0 && 2 * k * k <= MOST_FOR_MIXED ? [0, 1].filter((lower) => lower < highest) : [];
  for (const lower of mixed) {
    const supervisor = rationed(fitter.shared.supervisor, 300 * k * k);
    contest.enter(varma(lower, 1), anyDoubt, { information: "observed", supervisor });
  }
  return [contest, found];
}
