// Whatever an entry point exports is promised for good. `npm run docs` rewrites the two files that are compared here.
import { describe, expect, test } from "vitest";
import { apiPage } from "./manual/api-page.ts";
import { PUBLIC_API, SUPPORTING_TYPES } from "./manual/public-api.ts";

test("the entry points export just what exports.txt lists", async () => {
  const lines = [...PUBLIC_API].flatMap(([specifier, exports]) =>
    exports.map(({ name, isType }) => `${specifier} ${isType ? "type " : ""}${name}\n`),
  );
  await expect(lines.join("")).toMatchFileSnapshot("exports.txt");
});

describe.each([...PUBLIC_API])("%s", (_, exports) => {
  const names = (offends) => exports.filter(offends).map(({ name }) => name);

  test("every export has a doc comment", () => {
    expect(exports.length).toBeGreaterThan(0);
    expect(names(({ comment }) => comment === "")).toEqual([]);
  });

  test("every function has an example", () => {
    expect(
      names(({ name, signatures, examples }) => /^[(<]/.test(signatures[0].slice(name.length)) && !examples.length),
    ).toEqual([]);
  });
});

test("docs/api.md says what the doc comments say", async () => {
  await expect(apiPage(PUBLIC_API, SUPPORTING_TYPES)).toMatchFileSnapshot("../docs/api.md");
});
