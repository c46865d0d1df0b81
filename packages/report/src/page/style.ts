/** The width in pixels at which each kind of figure is drawn. A page scales it a little to fit. */
export const WIDTHS = { wide: 880, small: 400, phone: 360 } as const;

/** The style sheet of a report. A wide figure comes in two drawings, of which the page's width shows one. */
export const STYLE = `
:root { color-scheme: light dark; --text: #24292f; --soft: #59636e; --paper: #fff; --line: #d8dee4; --shade: #f6f8fa;
  --alert: #fff6e0; }
@media (prefers-color-scheme: dark) {
  :root { --text: #e2e7ec; --soft: #a0aab4; --paper: #14181d; --line: #363e47; --shade: #1d232a; --alert: #33290f; }
  svg [stroke="#0072b2"] { stroke: #3d9fe0; }
  svg [fill="#0072b2"] { fill: #3d9fe0; }
}
* { box-sizing: border-box; }
body { margin: 0; color: var(--text); background: var(--paper); overflow-wrap: anywhere;
  font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
main { max-width: ${WIDTHS.wide + 32}px; margin: 0 auto; padding: 24px 16px; }
h1 { margin: 0; font-size: 24px; line-height: 1.25; }
h2 { margin: 0 0 4px; font-size: 16px; }
p { margin: 4px 0; }
header p, figure p, section > p, footer { color: var(--soft); }
figure p, section > p, footer { font-size: 13px; }
dl { display: flex; flex-wrap: wrap; gap: 10px 24px; margin: 16px 0; padding: 12px 16px; border-radius: 8px;
  background: var(--shade); }
dt { color: var(--soft); font-size: 12px; }
dd { margin: 0; font-size: 14px; font-weight: 600; }
aside { margin: 16px 0; padding: 12px 16px; border-left: 4px solid #e69f00; border-radius: 4px; background: var(--alert); }
ul { margin: 0; padding-left: 20px; }
.grid { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 32px 40px; margin: 28px 0; }
.stack { display: grid; grid-template-columns: minmax(0, 1fr); gap: 24px; align-content: start; }
.grid > * { margin: 0; break-inside: avoid; }
.wide { grid-column: 1 / -1; }
svg { display: block; width: 100%; height: auto; }
.phone { display: none; }
.scroll { max-height: 460px; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 0 4px 16px; border-bottom: 1px solid var(--line); text-align: left; white-space: nowrap; }
th { position: sticky; top: 0; color: var(--soft); background: var(--paper); font-size: 12px; font-weight: 500; }
th:first-child, td:first-child { padding-left: 0; }
.number:not(:first-child) { text-align: right; }
.prose { min-width: 240px; white-space: normal; }
footer { padding-top: 12px; border-top: 1px solid var(--line); }
@media screen and (max-width: 680px) {
  h1 { font-size: 20px; }
  .grid { grid-template-columns: minmax(0, 1fr); }
  svg { max-width: 480px; }
  .desktop { display: none; }
  .phone { display: block; }
}
@media print { .scroll { max-height: none; } }
`;
