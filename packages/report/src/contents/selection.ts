import type { Fit } from "@kalmar/core";
import type { Selection } from "@kalmar/library";
import { criterionFigure } from "../figures/criterion.ts";
import { scoreText, type Table } from "../page/table.ts";
import type { Contents } from "./part.ts";

/** A model that was tried. One that is out of the running has no finite score. */
interface Tried {
  readonly formula: string;
  readonly score: number;
  readonly remark?: string;
}

const CRITERIA = { aic: "AIC", aicc: "AICc", bic: "BIC" };

function comparison(criterion: Selection["criterion"], tried: readonly Tried[]): Contents["parts"] {
  const name = CRITERIA[criterion];
  const scored = tried.filter(({ score }) => Number.isFinite(score));
  const lowest = scored.reduce((least, { score }) => Math.min(least, score), Infinity);
  const ranked = scored.map(({ formula, score }) => ({ formula, excess: score - lowest }));
  const table: Table = {
    title: "Models tried",
    wide: true,
    columns: [
      ["model", tried.map(({ formula }) => formula)],
      [name, tried.map(({ score }) => scoreText(score))],
      ["less the best", tried.map(({ score }) => scoreText(score - lowest))],
      ["remark", tried.map(({ remark }) => remark)],
    ],
  };
  return [
    { kind: "criterion", figure: () => (ranked.length > 0 ? criterionFigure(name, ranked) : undefined) },
    { kind: "candidate table", table: () => (tried.length > 0 ? table : undefined) },
  ];
}

/** What there is to show of `select`, beside its best fit. */
export function selectionContents({ best, candidates, criterion, warnings }: Selection): Contents {
  const tried = candidates.map((candidate) => {
    const state = candidate.reason === undefined && [
      candidate.model === best.model && "best",
      !candidate.converged && "not converged",
    ];
    return {
      formula: candidate.model.formula,
      score: candidate.score,
      remark: state ? state.filter(Boolean).join(", ") : candidate.reason,
    };
  });
  return { heading: "Model selection", warnings, parts: comparison(criterion, tried) };
}

/** What `autoFit` leaves in a fit's details. */
interface Choice {
  readonly reason: string;
  readonly candidates: readonly { readonly model: string; readonly score?: number; readonly rejected?: string }[];
}

/** Why a fit's model was chosen, if Kalmar chose it. */
export function choiceContents(fit: Fit): Pick<Contents, "remarks" | "parts"> {
  const choice = fit.details.selection as Choice | undefined;
  if (typeof choice?.reason !== "string" || !Array.isArray(choice.candidates)) return { parts: [] };
  const tried = choice.candidates.map(({ model, score, rejected }) => ({
    formula: String(model),
    score: rejected === undefined ? (score ?? Infinity) : Infinity,
    remark: rejected,
  }));
  return { remarks: fit.warnings.includes(choice.reason) ? [] : [choice.reason], parts: comparison("aicc", tried) };
}
