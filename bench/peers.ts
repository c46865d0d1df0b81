import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { type Answers, type Row, Skipped } from "./case.ts";
import { inRepository } from "./data.ts";
import type { Timed } from "./timing.ts";

/** The exit status with which a script says that it lacks a package. */
const ABSENT = 3;
/** Debian's packages install for its own Python, which need not be the first on the path. */
const PYTHONS = ["python3", "/usr/bin/python3"];

/** A peer's time and answer. */
export interface PeerResult<Value = number[]> extends Timed<Value> {
  readonly version: string;
}

/** Runs a script, which reads values on standard input and prints its version, the seconds and its answer. */
function runScript(programs: string[], script: string, work: string, values: Float64Array, absent: string): PeerResult {
  for (const program of programs) {
    const { error, status, stdout, stderr } = spawnSync(program, [inRepository(`bench/peers/${script}`), work], {
      input: `${values.join("\n")}\n`,
      encoding: "utf8",
      env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
    });
    if ((error as NodeJS.ErrnoException)?.code === "ENOENT" || status === ABSENT) continue;
    if (status !== 0) throw new Error(`${script} failed: ${stderr || error}`);
    const [version, seconds, ...answer] = stdout.trim().split("\n");
    return { version, seconds: Number(seconds), value: answer.map(Number) };
  }
  throw new Skipped(absent);
}

/** Has R do one of the works in peers/peers.R. */
export function inR(work: string, values: Float64Array, needs = "R"): PeerResult {
  return runScript(["Rscript"], "peers.R", work, values, `needs ${needs}`);
}

/** Has statsmodels do one of the works in peers/peers.py. */
export function inStatsmodels(work: string, values: Float64Array): PeerResult {
  return runScript(PYTHONS, "peers.py", work, values, "needs statsmodels");
}

/** One of the packages that peers/package.json lists, with its name and release. */
export function fromNpm<Exports>(name: string): [Exports, string] {
  const require = createRequire(inRepository("bench/peers/package.json"));
  try {
    return [require(name), `npm ${name} ${require("./package.json").dependencies[name]}`];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    throw new Skipped(`needs npm ${name}`);
  }
}

/** A row with a peer's side filled in. Where the peer is absent, Kalmar's side stands alone. */
export function beside<Value>(row: Row, peer: () => PeerResult<Value>, compare: (theirs: Value) => Answers): Row {
  try {
    const { seconds, value, version } = peer();
    return { ...row, theirs: { seconds }, version, answers: compare(value) };
  } catch (error) {
    if (!(error instanceof Skipped)) throw error;
    return { ...row, remark: `skipped: ${error.message}` };
  }
}
