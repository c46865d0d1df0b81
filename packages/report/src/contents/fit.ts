import { type Filtered, type Fit, own, predictorOf, type Series, type Smoothed, systemOf } from "@kalmar/core";
import { formatNumber } from "@kalmar/io";
import { diagnose, filter, smooth, spectrum } from "@kalmar/library";
import { extent } from "../draw/thin.ts";
import { scoreText, type Table } from "../page/table.ts";
import { diagnosisParts } from "./diagnosis.ts";
import { componentsFigure, dataPlot, predictionsFigure, signalFigure, volatilityFigure } from "./estimates.ts";
import { modelSpectrumPlots, periodogramsOf, type SpectrumOfModel } from "./model-spectrum.ts";
import { type Contents, lazily, type PlotPart, type Setting } from "./part.ts";
import { rootParts } from "./roots.ts";
import { choiceContents } from "./selection.ts";

/** The frequencies that are added to a spectrum's own. */
const LOG_POINTS = 300;

/** The plots of a linear model over its data. Where the signal is just the data, the predictions say more. */
function linearPlots(fit: Fit, series: Series, filtered: () => Filtered, setting: Setting): PlotPart[] {
  const smoothed = setting.signal ?? lazily(() => smooth(fit, { series }));
  const exact = !setting.signal;
  const signal: PlotPart = { kind: "signal", spare: exact, figure: () => signalFigure(smoothed(), setting) };
  const predictions: PlotPart = {
    kind: "predictions",
    spare: !exact,
    figure: () => predictionsFigure(filtered(), setting),
  };
  const components = (): ReturnType<PlotPart["figure"]> =>
    fit.model.parts.length > 1 ? componentsFigure(smoothed(), setting) : undefined;
  return [...(exact ? [predictions, signal] : [signal, predictions]), { kind: "components", figure: components }];
}

/** The plots of a model that makes its own predictions. If their mean never moves, it is a model of volatility. */
function nonlinearPlots(fit: Fit, series: Series, filtered: () => Filtered, setting: Setting): PlotPart[] {
  const [least, greatest] = extent([filtered().mean]);
  const steady = least === greatest;
  const smoothed = (): Smoothed | undefined => (predictorOf(fit.model)?.smooth ? smooth(fit, { series }) : undefined);
  return [
    { kind: "volatility", figure: () => (steady ? volatilityFigure(filtered(), smoothed(), setting) : undefined) },
    { kind: "predictions", spare: steady, figure: () => predictionsFigure(filtered(), setting) },
  ];
}

/** The plots of a stationary model's spectrum, at frequencies that are even on a logarithmic axis. */
function spectrumPlots(fit: Fit, setting: Setting): PlotPart[] {
  if (predictorOf(fit.model) || !systemOf(fit.model, fit.parameters, fit.context).stationary) return [];
  const data = lazily(() => periodogramsOf(setting));
  const ofModel = lazily((): SpectrumOfModel => {
    const usual = spectrum(fit);
    if (usual.coherency) return usual;
    // The usual frequencies are even, and so are far apart at the low end; they stay for the peaks that they find.
    const [low, high] = extent([data()[0]?.frequency ?? usual.frequency], 0);
    const top = fit.context.onGrid ? Math.min(high, 0.5 / fit.context.step) : high;
    const added = Array.from({ length: LOG_POINTS }, (_, i) => low * (top / low) ** (i / (LOG_POINTS - 1)));
    return spectrum(fit, { at: Float64Array.from([...usual.frequency.filter((f) => f >= low), ...added]).sort() });
  });
  return modelSpectrumPlots(ofModel, data, setting);
}

function parameterTable({ parameters, standardErrors, estimated }: Fit): Table | undefined {
  const names = Object.keys(parameters);
  if (names.length === 0) return undefined;
  // An estimate on a large pedestal needs digits down to its standard error.
  const digitsToResolve = (name: string): number =>
    Math.min(15, Math.ceil(Math.log10(Math.abs(parameters[name]) / (own(standardErrors, name) ?? Infinity))) + 2 || 0);
  const errors = names.map((name) => own(standardErrors, name) ?? (estimated.includes(name) ? "none" : "fixed"));
  return {
    title: "Parameters",
    columns: [
      ["parameter", names],
      ["estimate", names.map((name) => formatNumber(parameters[name], Math.max(5, digitsToResolve(name))))],
      ["standard error", errors, 3],
    ],
  };
}

function factsOf(fit: Fit): Contents["facts"] {
  const { transform, method, estimated, converged } = fit;
  return [
    ["model", fit.model.formula],
    ["transform", transform === undefined ? "" : transform === "log" ? "logarithm" : `Box-Cox, power ${transform}`],
    ["estimation", estimated.length === 0 ? "all fixed" : `${method}, ${converged ? "converged" : "NOT converged"}`],
    ["observations", String(fit.observations)],
    ["unit of time", fit.timeUnit ?? ""],
    ["log-likelihood", scoreText(fit.logLikelihood)],
    ["AIC", scoreText(fit.aic)],
    ["AICc", scoreText(fit.aicc)],
    ["BIC", scoreText(fit.bic)],
  ];
}

/** What there is to show of a fit. Without a series, that is what the parameters alone can tell. */
export function fitContents(fit: Fit, setting: Setting): Contents {
  const { series } = setting;
  const choice = choiceContents(fit);
  const filtered = lazily(() => filter(fit, { series, states: false }));
  const overData = series
    ? (predictorOf(fit.model) ? nonlinearPlots : linearPlots)(fit, series, filtered, setting)
    : [];
  const parameters = { kind: "parameter table", table: () => parameterTable(fit) } as const;
  const [roots, spectra] = [rootParts(fit, setting), spectrumPlots(fit, setting)];
  return {
    heading: "Fit",
    facts: factsOf(fit),
    remarks: choice.remarks,
    warnings: fit.warnings,
    parts: [
      ...(series ? [...overData, parameters, ...roots, ...spectra] : [...spectra, parameters, ...roots]),
      ...(series
        ? diagnosisParts(
            lazily(() => diagnose(fit, { series })),
            setting,
          )
        : []),
      ...choice.parts,
      { ...dataPlot(setting), spare: true },
    ],
  };
}
