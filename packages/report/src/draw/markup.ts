import { terminalText } from "@kalmar/io";

/** Text without the characters that XML forbids or that reverse the direction of writing. They are spelled out. */
export function printable(text: string): string {
  return terminalText(text).replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

/** Text as it may stand in HTML or SVG, between tags or in a quoted attribute. */
export function escaped(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Text cut to at most `most` characters. */
export function shortened(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, Math.max(1, most - 1)).join("")}…` : text;
}
