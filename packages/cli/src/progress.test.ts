import { expect, test } from "vitest";
import { withProgress } from "./progress.ts";

function shown(screen, elapsedMilliseconds, model = "car(1)", finish = () => {}) {
  const written = [];
  const terminal = { writeError: (text) => written.push(text), interactive: { error: screen } };
  const work = (onProgress) => {
    onProgress?.({ model, evaluations: 12, logLikelihood: -3.456, elapsedMilliseconds });
    finish();
  };
  return { written, run: () => withProgress(terminal, work) ?? written };
}

test("long work keeps one line on a terminal, and erases it at the end", () => {
  expect(shown(true, 1500).run()).toEqual(["\r\x1b[K1.5 s, 12 evaluations, best -3.46: car(1)", "\r\x1b[K"]);
});

test("quick work, and work whose messages go to a file, show nothing", () => {
  expect(shown(true, 50).run()).toEqual([]);
  expect(shown(false, 1500).run()).toEqual([]);
});

test("a long formula does not wrap, as a wrapped line could not be erased", () => {
  expect(shown(true, 1500, "car(1) + ".repeat(30)).run()[0].replace("\r\x1b[K", "")).toHaveLength(79);
});

test("the line is erased before an error is told", () => {
  const { written, run } = shown(true, 1500, "car(1)", () => {
    throw new Error("stopped");
  });
  expect(run).toThrow("stopped");
  expect(written.at(-1)).toBe("\r\x1b[K");
});
