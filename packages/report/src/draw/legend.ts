import type { Key } from "./figure.ts";
import { escaped, shortened } from "./markup.ts";

/** About the width of a character, on the wide side, since no font can be measured here. */
export const CHARACTER_WIDTH = 7;
const ROW_HEIGHT = 20;

function swatch({ shape, colour, opacity = 1 }: Key): string {
  const stroke = `fill="none" stroke="${colour}" stroke-opacity="${opacity}" stroke-width="1.6"`;
  const fill = `fill="${colour}" fill-opacity="${opacity}"`;
  return {
    dot: `<circle cx="11" r="2.6" ${fill}/>`,
    ring: `<circle cx="11" r="4" ${stroke}/>`,
    cross: `<path d="M7,-4l8,8m0,-8l-8,8" ${stroke}/>`,
    line: `<path d="M0,0h16" ${stroke}/>`,
    dashes: `<path d="M0,0h16" stroke-dasharray="4 2" ${stroke}/>`,
    band: `<rect y="-5" width="16" height="10" ${fill}/>`,
  }[shape];
}

/** A legend in rows that fit `width`. Plot's own legends are HTML, which cannot stand in an SVG file. */
export function drawLegend(keys: readonly Key[], width: number, top: number): { markup: string; height: number } {
  let [x, rows, markup] = [width, 0, ""];
  for (const key of keys) {
    const label = shortened(key.label, Math.floor((width - 24) / CHARACTER_WIDTH));
    const length = 22 + CHARACTER_WIDTH * (1.12 * label.length - 0.5 * (label.match(/[ ,.:()'fijlrt]/g)?.length ?? 0));
    if (x + length > width) [x, rows] = [0, rows + 1];
    markup += `<g transform="translate(${Math.round(x)},${top + (rows - 0.5) * ROW_HEIGHT})">${swatch(key)}`;
    markup += `<text x="21" y="4">${escaped(label)}</text></g>`;
    x += length + 12;
  }
  return { markup, height: rows * ROW_HEIGHT + (rows > 0 ? 4 : 0) };
}
