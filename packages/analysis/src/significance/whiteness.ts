import { type Context, type PerChannel, perChannel, quote } from "@kalmar/core";
import { countPresent, dot, normalQuantile, present, standardised } from "@kalmar/numerics";
import { type Autocorrelations, autocorrelations, missingCorrelations } from "../correlation/autocorrelation.ts";
import { lagsFrom, varying } from "../correlation/correlations.ts";
import { type CumulativePeriodogram, cumulativePeriodogram } from "./cumulative-periodogram.ts";
import { type JarqueBera, jarqueBera, type QuantilePoints, quantilePoints } from "./normality.ts";
import { correlationTerms, crossCorrelationTerms, type Portmanteau, portmanteau } from "./portmanteau.ts";

/** Whether one channel's residuals look like Gaussian white noise. */
export interface ResidualChecks extends Omit<Autocorrelations, "bartlettBand"> {
  /** Standardised; `NaN` at missing values and diffuse steps. */
  readonly residuals: Float64Array;
  readonly ljungBox: Portmanteau;
  readonly boxPierce: Portmanteau;
  /** McLeod and Li's test, on the squares: it finds a variance that changes in spells. */
  readonly squaredLjungBox: Portmanteau;
  readonly jarqueBera: JarqueBera;
  readonly cumulativePeriodogram: CumulativePeriodogram;
  readonly qq: QuantilePoints;
}

/** The checks of every channel. With several, `ljungBox` at the top is Hosking's test of all their cross-correlations. */
export type Whiteness = PerChannel<ResidualChecks> & {
  /** 0, 1, …, lags. */
  readonly lag: Float64Array;
  readonly level: number;
  readonly warnings: readonly string[];
};

/** The degrees of freedom that a fit has taken, by each lag, from the correlations of its residuals and their squares. */
export interface UsedDegrees {
  residuals(lag: number): number;
  squares(lag: number): number;
}

/** The fewest residuals that every test can take. */
const FEWEST_RESIDUALS = 5;

/** Standardised columns, each with the earlier ones regressed out. Any that they explain in full is left out. */
function decorrelated(columns: readonly Float64Array[]): Float64Array[] {
  const sameGaps = columns.every((column) => column.every((x, t) => Number.isNaN(x) === Number.isNaN(columns[0][t])));
  // A filter's residuals are uncorrelated in law already; doing it for the sample too needs the same rows in each.
  if (!sameGaps) return [...columns];
  const basis: Float64Array[] = [];
  for (const column of columns) {
    let rest = column;
    for (const earlier of basis) {
      const slope = dot(present(rest), present(earlier)) / countPresent(rest);
      rest = rest.map((x, t) => x - slope * earlier[t]);
    }
    const scaled = rest.some((x) => Math.abs(x) > 1e-8) && standardised(rest);
    if (scaled) basis.push(scaled);
  }
  return basis;
}

/** The standardised squares, which are all 0 for residuals of one size. */
function squaresOf(x: Float64Array): Float64Array {
  const squares = x.map((value) => value * value);
  return (squares.some((value) => Math.abs(value - 1) > 1e-12) && standardised(squares)) || x.map((value) => 0 * value);
}

/** Every test of whiteness and normality, on columns of residuals in the order of their rows. */
export function whiteness(
  context: Context,
  columns: readonly Float64Array[],
  { lags, level, used }: { readonly lags: number; readonly level: number; readonly used: UsedDegrees },
): Whiteness {
  const { channels } = context;
  const label = (c: number): string => `The residual series${channels.length > 1 ? ` of ${quote(channels[c])}` : ""}`;
  const scaled = columns.map((column, c) => varying(column, label(c), FEWEST_RESIDUALS, "a diagnosis"));
  // A fit's parameters are spread over the correlations of every channel with every other.
  const ownShare = (lag: number): number => Math.round(used.residuals(lag) / channels.length ** 2);
  const warnings: string[] = [];
  const own = scaled.map((x, c): ResidualChecks => {
    const complete = present(x);
    const found = autocorrelations(x, lags, normalQuantile((1 + level) / 2) / Math.sqrt(complete.length));
    const terms = correlationTerms(x, lags);
    warnings.push(...missingCorrelations(label(c), found));
    return {
      residuals: columns[c],
      acf: found.acf,
      pacf: found.pacf,
      band: found.band,
      ljungBox: portmanteau(terms.ljungBox, ownShare),
      boxPierce: portmanteau(terms.boxPierce, ownShare),
      squaredLjungBox: portmanteau(correlationTerms(squaresOf(x), lags).ljungBox, used.squares),
      jarqueBera: jarqueBera(complete),
      cumulativePeriodogram: cumulativePeriodogram(complete, level),
      qq: quantilePoints(present(columns[c])),
    };
  });
  const ljungBox =
    channels.length > 1
      ? portmanteau(crossCorrelationTerms(decorrelated(scaled), lags), used.residuals)
      : own[0].ljungBox;
  if (ljungBox.df === 0 || own.some((checks) => checks.ljungBox.df === 0)) {
    warnings.push(
      `The fit leaves no degree of freedom in ${lags} lags, so Ljung-Box has no p-value; ask for more lags.`,
    );
  }
  return { lag: lagsFrom(0, lags), ...perChannel(context, (c) => own[c]), ljungBox, level, warnings };
}
