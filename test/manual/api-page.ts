import type { Export, Field } from "./public-api.ts";

const INTRODUCTION = `# API reference

Every export of the five entry points. Inputs and results are read-only, which the signatures here leave unsaid.
[Getting started](getting-started.md) shows the calls at work, and [conventions](conventions.md) says what the numbers mean.

This page is made from the doc comments. After changing one, run \`npm run docs\`.`;

/** The sections of the main entry point, by the packages that declare their exports. */
const TOPICS: [string, RegExp][] = [
  ["fitting and reading a fit", /^library$/],
  ["series, filters and your own models", /^(core|kernel|numerics)$/],
  ["built-in models", /^model-/],
  ["estimators", /^estimate-/],
  ["analysis without a model", /^analysis$/],
];

const code = (text: string) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);
const oneLine = (text: string) => text.replace(/\s+/g, " ");
const indent = (text: string) => text.replace(/^(?=.)/gm, "  ");

function fieldLines(fields: readonly Field[]): string[] {
  const shown = ({ name, type }: Field) => code(`${name}: ${type}`);
  const plain = fields.filter(({ comment }) => !comment);
  return [
    ...(plain.length > 0 ? [`- ${plain.map(shown).join(", ")}`] : []),
    ...fields.filter(({ comment }) => comment).map((field) => `- ${shown(field)}. ${oneLine(field.comment)}`),
  ];
}

function item({ name, signatures, comment, examples, fields }: Export): string {
  const shown = signatures.filter((signature) => signature !== name).map(code);
  const body = [
    comment,
    ...examples.map((example) =>
      example.includes("\n") ? `\`\`\`text\n${example}\n\`\`\`` : `Example: ${code(example)}`,
    ),
    ...fieldLines(fields),
  ].filter((line) => line !== "");
  const head = `- **${name}**${shown.length > 0 ? `: ${shown.join(" or ")}` : ""}${comment && "\\"}`;
  return [head, ...body.map(indent)].join("\n");
}

function section(heading: string, exports: readonly Export[]): string[] {
  const ordered = [...exports.filter(({ isType }) => !isType), ...exports.filter(({ isType }) => isType)];
  return exports.length > 0 ? [heading, ordered.map(item).join("\n")] : [];
}

/** The text of docs/api.md. */
export function apiPage(api: ReadonlyMap<string, readonly Export[]>, supporting: readonly Export[]): string {
  const sections = [...api].flatMap(([specifier, exports]) => {
    if (specifier !== "kalmar") return section(`## ${specifier}`, exports);
    const topicOf = ({ home }: Export) => TOPICS.find(([, homes]) => homes.test(home))?.[0] ?? TOPICS[0][0];
    return TOPICS.flatMap(([topic]) =>
      section(
        `## kalmar: ${topic}`,
        exports.filter((each) => topicOf(each) === topic),
      ),
    );
  });
  sections.push(...section("## Types that are not exported by name", supporting));
  const contents = sections
    .filter((text) => text.startsWith("## "))
    .map((heading) => heading.slice(3))
    .map(
      (title) =>
        `- [${title}](#${title
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-")
          .toLowerCase()})`,
    );
  return `${[INTRODUCTION, contents.join("\n"), ...sections].join("\n\n")}\n`;
}
