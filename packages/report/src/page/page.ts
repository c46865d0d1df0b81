import type { Figure } from "../draw/figure.ts";
import { escaped } from "../draw/markup.ts";
import { inlineSvg } from "../draw/svg.ts";
import { STYLE, WIDTHS } from "./style.ts";
import { type Table, tableHtml } from "./table.ts";

/** All that stands on a page. */
export interface Page {
  readonly title: string;
  /** What kind of analysis it is, if the title does not say. */
  readonly subject?: string;
  readonly remarks: readonly string[];
  readonly facts: readonly (readonly [name: string, value: string])[];
  readonly warnings: readonly string[];
  readonly sections: readonly (Figure | Table)[];
  /** What could not be worked out, and why. */
  readonly omissions: readonly string[];
}

/** The page runs nothing and loads nothing, and tells the browser to hold it to that. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

function figureHtml(figure: Figure): string {
  const drawing = figure.small
    ? inlineSvg(figure, WIDTHS.small)
    : `<div class="desktop">${inlineSvg(figure, WIDTHS.wide)}</div>\n<div class="phone">${inlineSvg(figure, WIDTHS.phone)}</div>`;
  const start = `<figure${figure.small ? "" : ' class="wide"'}><h2>${escaped(figure.title)}</h2>`;
  return `${start}\n${drawing}\n<p>${escaped(figure.caption)}</p></figure>`;
}

function each(tag: string, texts: readonly string[]): string {
  return texts.map((text) => `<${tag}>${escaped(text)}</${tag}>`).join("\n");
}

/** The sections in order. Narrow tables that follow each other share one column, beside a small figure. */
function sectionsHtml(sections: Page["sections"]): string {
  const narrow = sections.map((section) => !("panels" in section) && !section.wide);
  const pieces = sections.map((section, i) => {
    if ("panels" in section) return figureHtml(section);
    if (!narrow[i]) return tableHtml(section);
    return `${narrow[i - 1] ? "" : '<div class="stack">'}${tableHtml(section)}${narrow[i + 1] ? "" : "</div>"}`;
  });
  return pieces.join("\n");
}

/** A whole HTML document. */
export function pageHtml({ title, subject, remarks, facts, warnings, sections, omissions }: Page): string {
  const pairs = facts.map(([name, value]) => `<div>${each("dt", [name])}${each("dd", [value])}</div>`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
${each("title", [title])}
<style>${STYLE}</style>
</head>
<body>
<main>
<header>${each("p", subject ? [subject] : [])}${each("h1", [title])}${each("p", remarks)}</header>
${facts.length > 0 ? `<dl>${pairs.join("")}</dl>` : ""}
${warnings.length > 0 ? `<aside><h2>Warnings</h2><ul>${each("li", warnings)}</ul></aside>` : ""}
<div class="grid">
${sectionsHtml(sections)}
</div>
<footer>${each("p", [...omissions, "Made with Kalmar."])}</footer>
</main>
</body>
</html>
`;
}
