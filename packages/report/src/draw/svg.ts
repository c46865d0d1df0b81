import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { tickText } from "./axes.ts";
import type { Figure, Panel } from "./figure.ts";
import { CHARACTER_WIDTH, drawLegend } from "./legend.ts";
import { escaped, printable, shortened } from "./markup.ts";

const FONT = `font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="12"`;
const GEOMETRY = ["d", "transform", "x", "y", "cx", "cy", "x1", "x2", "y1", "y2", "width", "height"];
const MARGIN = { top: 24, right: 14 };
const PADDING = 14;
const DIGIT_WIDTH = 8;

/** The lengths, in characters, of the longest tick labels so far. */
interface Labels {
  x: number;
  y: number;
}

/** A tenth of a pixel is all that can be seen, and the other digits would be most of the file. */
function roundGeometry(svg: Element): void {
  for (const element of svg.querySelectorAll("*")) {
    for (const name of GEOMETRY) {
      const value = element.getAttribute(name);
      if (!value || value.endsWith("em")) continue;
      const rounded = value.replace(/\d+\.\d+(e-\d+)?/g, (number) => String(Math.round(10 * Number(number)) / 10));
      element.setAttribute(name, rounded);
    }
  }
}

function drawPanel(panel: Panel, width: number, room: Labels, seen: Labels): { markup: string; height: number } {
  const axis = (name: keyof Labels): Plot.ScaleOptions => {
    const { label, type, tickFormat = tickText } = panel[name];
    const measured = (value: number, i: number, ticks?: number[]): string => {
      const text = String(typeof tickFormat === "function" ? (tickFormat as typeof tickText)(value, i, ticks) : value);
      seen[name] = Math.max(seen[name], text.length);
      return text;
    };
    return {
      labelArrow: "none",
      ...panel[name],
      label: label ? shortened(printable(label), Math.floor(width / CHARACTER_WIDTH)) : null,
      tickFormat: type === "utc" ? undefined : measured,
    };
  };
  const marginLeft = Math.min(width / 2, 8 + DIGIT_WIDTH * room.y);
  const marginRight = Math.max(MARGIN.right, (DIGIT_WIDTH * room.x) / 2 - 4);
  const marginBottom = panel.x.label ? 42 : panel.x.type === "utc" ? 36 : 28;
  const spare = panel.square ? width - marginLeft - marginRight - panel.height : 0;
  const height = MARGIN.top + panel.height + Math.min(spare, 0) + marginBottom;
  const svg = Plot.plot({
    // The same document everywhere gives the same bytes in Node, in a page and in a worker.
    document: parseHTML("<html></html>").document,
    width,
    height,
    marginTop: MARGIN.top,
    marginRight: marginRight + Math.max(spare, 0),
    marginBottom,
    marginLeft,
    x: {
      line: true,
      labelAnchor: "center",
      tickSpacing: Math.max(width > 500 ? 95 : 70, 12 * room.x),
      tickSize: 4,
      ...axis("x"),
    },
    y: { grid: true, tickSize: 0, tickPadding: 6, tickSpacing: 42, inset: 6, ...axis("y") },
    marks: [...panel.marks],
  });
  svg.querySelector("style")?.remove();
  roundGeometry(svg);
  return { markup: svg.innerHTML, height };
}

/** The panels, with margins that their tick labels fit in. Long labels show only in drawing, and cost a second one. */
function drawPanels(given: readonly Panel[], width: number): { markup: string; height: number }[] {
  const panels = given.map((panel, i) =>
    panel.x.label === given[i + 1]?.x.label ? { ...panel, x: { ...panel.x, label: null } } : panel,
  );
  const room = { x: 5, y: 4 };
  const seen = { ...room };
  const drawn = panels.map((panel) => drawPanel(panel, width, room, seen));
  if (seen.x === room.x && seen.y === room.y) return drawn;
  return panels.map((panel) => drawPanel(panel, width, seen, { ...seen }));
}

function drawBody(figure: Figure, width: number, top: number): { markup: string; bottom: number } {
  const legend = drawLegend(figure.keys ?? [], width, top);
  let [markup, bottom] = [legend.markup, top + legend.height];
  for (const panel of drawPanels(figure.panels(width), width)) {
    markup += `<g transform="translate(0,${bottom})" text-anchor="middle">${panel.markup}</g>`;
    bottom += Math.ceil(panel.height);
  }
  return { markup, bottom };
}

function svgElement(figure: Figure, width: number, height: number, content: string): string {
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  const role = `role="img" aria-label="${escaped(figure.title)}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${role} ${FONT} fill="currentColor">${content}</svg>`;
}

/** A figure as it stands in a page, which gives it its title, its background and the colour of its text. */
export function inlineSvg(figure: Figure, width: number): string {
  const { markup, bottom } = drawBody(figure, width, 0);
  return svgElement(figure, width, bottom, markup);
}

/** A figure as a file. It has a white card of its own, so that it reads the same on any page. */
export function standaloneSvg(figure: Figure, width: number): string {
  const inner = width - 2 * PADDING;
  const { markup, bottom } = drawBody(figure, inner, PADDING + 24);
  const title = escaped(shortened(figure.title, Math.floor(inner / 8)));
  const content =
    `<desc>${escaped(figure.caption)}</desc><rect width="100%" height="100%" rx="8" fill="#fff"/>` +
    `<g color="#24292f" fill="currentColor" transform="translate(${PADDING},0)">` +
    `<text y="${PADDING + 13}" font-size="14" font-weight="600">${title}</text>${markup}</g>`;
  return `${svgElement(figure, width, bottom + PADDING / 2, content)}\n`;
}
