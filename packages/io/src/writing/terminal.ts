/**
 * Text that is safe to print: control characters, which start a terminal's escape codes, and the marks that reverse
 * the direction of writing are spelled out. Line feeds are kept only with `multiline`.
 *
 * @example
 * terminalText("a\u001b[2Jb") // "a\\u001b[2Jb"
 */
export function terminalText(text: string, { multiline = false }: { readonly multiline?: boolean } = {}): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (control) =>
    multiline && control === "\n" ? control : `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
