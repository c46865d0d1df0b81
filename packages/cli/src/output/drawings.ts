import { basename } from "node:path";
import { writeWhole } from "@kalmar/io/files";
import type { Reportable } from "@kalmar/report";
import type { Invocation } from "../command.ts";
import { type Flag, type FlagValues, misuse, outputFile } from "../flag.ts";
import type { Outcome } from "./outcome.ts";

/** A flag that writes one format. A name that promises another is refused, since no program would then open it. */
function fileOf(format: string, help: string): Flag<string> {
  const parse = (path: string, flag: string): string => {
    const ending = /\.(html?|svg|png|jpe?g|pdf|csv|json)$/i.exec(path)?.[1].toLowerCase();
    if (ending && !format.startsWith(ending))
      throw misuse(`${flag} writes ${format.toUpperCase()}; name a .${format} file.`);
    return path;
  };
  return { ...outputFile(help), parse };
}

/** The flags that draw the result. */
export const DRAWING_FLAGS = {
  report: fileOf("html", "write one HTML page with the plots, tables and warnings"),
  plot: fileOf("svg", "write the main plot as SVG"),
};

/** Writes the files of --report and --plot. The plotting library is slow to load, so it is loaded only for them. */
export async function writeDrawings(
  { result, fit, series }: Outcome,
  { file, flags }: Invocation<FlagValues<typeof DRAWING_FLAGS>>,
): Promise<void> {
  if (flags.report === undefined && flags.plot === undefined) return;
  const { plot, report } = await import("@kalmar/report");
  if (flags.report !== undefined) {
    const title = file === undefined || file === "-" ? undefined : basename(file);
    await writeWhole(flags.report, report(result as Reportable, { fit, series, title }));
  }
  if (flags.plot !== undefined) await writeWhole(flags.plot, plot(result as Reportable, { fit, series }));
}
