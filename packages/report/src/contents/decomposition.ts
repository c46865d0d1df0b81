import type { Decomposition } from "@kalmar/analysis";
import { formatNumber } from "@kalmar/io";
import { placesOf } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { labelled } from "../figures/channels.ts";
import { observationsAt } from "../figures/observations.ts";
import { type Lane, timeline } from "../figures/timeline.ts";
import { type Contents, channelsOf, type Setting, valueName } from "./part.ts";
import { byKeys, seriesTable, timeColumn } from "./series-table.ts";

function decompositionFigure(result: Decomposition, setting: Setting): Figure {
  const x = placesOf(result.time);
  const lanes = channelsOf(result).flatMap(([name, { values, trend, seasonal, remainder }]): Lane[] => [
    {
      name: name || valueName(setting),
      data: observationsAt(x, values),
      traces: [{ label: "trend", x, centre: trend }],
    },
    ...(seasonal ? [{ name: labelled(name, "season"), traces: [{ x, centre: seasonal }] }] : []),
    { name: labelled(name, "remainder"), traces: [{ x, centre: remainder }] },
  ]);
  const caption = `The parts ${result.multiplicative ? "multiply" : "add"} up to the data. Each panel has its own scale.`;
  return timeline({ title: "Decomposition", caption }, setting.clock, lanes);
}

/** What there is to show of `decompose`. */
export function decompositionContents(result: Decomposition, setting: Setting): Contents {
  const strengths = channelsOf(result).flatMap(([name, { strength }]) =>
    Object.entries(strength ?? {}).map(
      ([part, value]) => [labelled(name, `${part} strength`), formatNumber(value, 3)] as const,
    ),
  );
  return {
    heading: "Decomposition",
    facts: [["method", result.method], ["period", String(result.period ?? "")], ...strengths],
    parts: [
      { kind: "components", figure: () => decompositionFigure(result, setting) },
      seriesTable("Parts", timeColumn(result), result, byKeys("values", "trend", "seasonal", "remainder", "adjusted")),
    ],
  };
}
