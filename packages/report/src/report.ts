import { checkOptions, KalmarError } from "@kalmar/core";
import { gather, type SourceOptions } from "./contents/gather.ts";
import type { Reportable } from "./contents/kinds.ts";
import { unlessRefused } from "./contents/part.ts";
import type { Figure } from "./draw/figure.ts";
import { pageHtml } from "./page/page.ts";
import type { Table } from "./page/table.ts";

/** The options of `report`. */
export type ReportOptions = SourceOptions;

/**
 * A result as one HTML page, which needs no other file and runs no script: its plots, its tables and its warnings,
 * followed by those of the fit behind it. Several results of one series may share a page.
 *
 * @example
 * report(found)
 * report([forecast(found, { steps: 12 }), smooth(found)], { fit: found, title: "Sales" })
 */
export function report(results: Reportable | readonly Reportable[], options: ReportOptions = {}): string {
  checkOptions("report", options, ["fit", "series", "timeUnit", "title"]);
  const { heading, parts, ...text } = gather(results, options);
  const sections: (Figure | Table)[] = [];
  const refused = new Map<string, string[]>();
  for (const part of parts) {
    if ("figure" in part && part.spare) continue;
    const made = unlessRefused(() => ("figure" in part ? part.figure() : part.table()));
    if (made instanceof KalmarError) refused.set(made.message, [...(refused.get(made.message) ?? []), part.kind]);
    else if (made) sections.push(made);
  }
  const omissions = [...refused].map(([reason, kinds]) => `Left out: ${kinds.join(", ")}. ${reason}`);
  const { title = heading } = options;
  return pageHtml({ ...text, title, subject: title === heading ? undefined : heading, sections, omissions });
}
