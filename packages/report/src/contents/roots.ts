import type { Fit } from "@kalmar/core";
import type { Root } from "@kalmar/library";
import type { Complex } from "@kalmar/numerics";
import { continuousRootsFigure, lagRootsFigure, type RootSet } from "../figures/roots.ts";
import type { Table } from "../page/table.ts";
import type { Contents, Setting } from "./part.ts";

const LAG_POLYNOMIALS = { ar: "AR", ma: "MA", sar: "seasonal AR", sma: "seasonal MA" };

function isRoots(value: unknown): value is readonly Complex[] {
  return (
    Array.isArray(value) && value.length > 0 && value.every((root) => Number.isFinite(root?.real + root?.imaginary))
  );
}

/** The roots among a fit's details. A later term of a sum has its own under `roots_2`, and so on. */
function rootSets({ details }: Fit): { lag: RootSet[]; continuous: RootSet[] } {
  const [lag, continuous]: RootSet[][] = [[], []];
  for (const [key, value] of Object.entries(details)) {
    const [, name, count] = /^(roots|movingAverageRoots)(?:_(\d+))?$/.exec(key) ?? [];
    if (!name) continue;
    const label = (stem: string): string => (count ? `${stem} (${count})` : stem);
    if (isRoots(value))
      continuous.push({ label: label(name === "roots" ? "AR" : "MA"), roots: value, zeros: name !== "roots" });
    for (const [stem, title] of Object.entries(LAG_POLYNOMIALS)) {
      const roots = (value as Record<string, unknown> | undefined)?.[stem];
      if (isRoots(roots)) lag.push({ label: label(title), roots, zeros: stem.endsWith("ma") });
    }
  }
  return { lag, continuous };
}

function rootTable(sets: readonly RootSet[], { clock }: Setting): Table {
  const rows = sets.flatMap(({ label, roots }) =>
    roots.map((root, i) => ({ name: `${label} ${i + 1}`, ...(root as Root) })),
  );
  const unit = clock.unit ? ` (${clock.unit})` : "";
  return {
    title: "Roots",
    columns: [
      ["root", rows.map(({ name }) => name)],
      [`period${unit}`, rows.map(({ period }) => period), 4],
      [`decay time${unit}`, rows.map(({ decayTime }) => decayTime), 4],
    ],
  };
}

/** The plot of a fit's roots, and for a continuous model their table. */
export function rootParts(fit: Fit, setting: Setting): Contents["parts"] {
  const { lag, continuous } = rootSets(fit);
  if (continuous.length === 0) return lag.length > 0 ? [{ kind: "roots", figure: () => lagRootsFigure(lag) }] : [];
  return [
    { kind: "root table", table: () => rootTable(continuous, setting) },
    {
      kind: "roots",
      spare: continuous.flatMap(({ roots }) => roots).length === 1,
      figure: () => continuousRootsFigure(continuous, setting.clock),
    },
  ];
}
