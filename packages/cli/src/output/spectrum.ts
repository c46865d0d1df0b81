import type { PerChannel } from "@kalmar/core";
import { formatNumber, percent } from "@kalmar/io";
import type { CrossSpectrum, FourierSpectrum, LombScargleSpectrum, Periodogram } from "@kalmar/library";
import { channelColumns, columnsOf, recordColumns } from "./columns.ts";
import type { Block, Column } from "./outcome.ts";

const PAIR_SERIES = ["coherency", "phase", "amplitude", "gain", "noise"] as const;

function pairColumns(pair: NonNullable<FourierSpectrum["pairs"]>[number], withLimits: boolean): Column[] {
  return PAIR_SERIES.flatMap((key) => {
    const name = `${pair.channel}~${pair.other}.${key}`;
    const limits = withLimits ? (["lower", "upper"] as const) : [];
    return [
      { name, cells: pair[key].estimate },
      ...limits.map((limit) => ({ name: `${name}.${limit}`, cells: pair[key][limit] })),
    ];
  });
}

/** Every series of a periodogram, by frequency. */
export function periodogramColumns(result: Periodogram): Column[] {
  const frequency = columnsOf(result, "frequency");
  if (result.method === "lomb-scargle") {
    return [...frequency, ...channelColumns(result, (own) => columnsOf(own, "power", "density", "window"))];
  }
  return [
    ...frequency,
    ...channelColumns(result, (own) => columnsOf(own, "density", "lower", "upper")),
    ...(result.pairs ?? []).flatMap((pair) => pairColumns(pair, true)),
  ];
}

/** A line for each channel, which begins with its name if there are several. */
function channelLines<Own>(result: PerChannel<Own>, line: (own: Own) => string): string[] {
  return result.channels
    ? Object.entries(result.channels).map(([name, own]) => `${name}: ${line(own)}`)
    : [line(result)];
}

function peakText({ frequency, period }: { frequency: number; period: number }, unit?: string): string {
  return `peak at frequency ${formatNumber(frequency)}, period ${formatNumber(period)}${unit ? ` ${unit}` : ""}`;
}

function fourierBlocks(result: FourierSpectrum): Block[] {
  const frequency = columnsOf(result, "frequency");
  return [
    `periodogram, bandwidth ${formatNumber(result.bandwidth, 4)}, ${percent(result.level)} limits`,
    ...channelLines(
      result,
      ({ peak, df }) => `${peakText(peak, result.timeUnit)}; ${formatNumber(df, 4)} degrees of freedom`,
    ),
    periodogramColumns({ ...result, pairs: [] }),
    ...(result.pairs ?? []).flatMap((pair): Block[] => [
      `${pair.channel} in response to ${pair.other}; if unrelated, their coherency stays below ${formatNumber(pair.coherencyThreshold, 3)}`,
      [...frequency, ...pairColumns(pair, false).map(({ cells }, i) => ({ name: PAIR_SERIES[i], cells }))],
      "impulse response",
      columnsOf(pair.impulseResponse, "lag", "estimate", "lower", "upper"),
    ]),
  ];
}

function lombScargleBlocks(result: LombScargleSpectrum): Block[] {
  const { frequency, level, timeUnit } = result;
  return [
    `Lomb-Scargle periodogram, ${frequency.length} frequencies up to ${formatNumber(frequency[frequency.length - 1], 4)}; --csv gives them all`,
    ...Object.entries(result.channels ?? { "": result }).flatMap(([name, { peak, rivals, threshold }]): Block[] => [
      `${name && `${name}: `}${peakText(peak, timeUnit)}`,
      `white noise stays below a power of ${formatNumber(threshold, 3)} with probability ${level}`,
      [
        ...recordColumns([peak, ...rivals], "frequency", "period", "power", "amplitude"),
        {
          name: "false-alarm probability",
          cells: [peak, ...rivals].map((each) => each.falseAlarmProbability),
          digits: 3,
        },
      ],
    ]),
  ];
}

/** A periodogram as it is read. */
export function periodogramBlocks(result: Periodogram): Block[] {
  return result.method === "fourier" ? fourierBlocks(result) : lombScargleBlocks(result);
}

/** The series of a model's cross-spectrum, by frequency. `a~b.powerContribution` is the share of a's power from b. */
export function crossSpectrumColumns(result: CrossSpectrum): Column[] {
  const names = Object.keys(result.channels);
  const entries = (key: "coherency" | "phase" | "amplitude" | "powerContribution"): Column[] =>
    names.flatMap((channel, c) =>
      names.flatMap((other, o) =>
        o > c || key === "powerContribution"
          ? { name: `${channel}~${other}.${key}`, cells: result[key].map((matrix) => matrix[c][o]) }
          : [],
      ),
    );
  return [
    ...columnsOf(result, "frequency"),
    ...names.map((name) => ({ name: `${name}.density`, cells: result.channels[name].density })),
    ...(["coherency", "phase", "amplitude", "powerContribution"] as const).flatMap(entries),
  ];
}
