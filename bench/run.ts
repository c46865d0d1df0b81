// npm run bench [-- FILTER]: times the built package beside its peers, and prints a Markdown table.
// Each case has a process of its own, so that none inherits another's compiled code, garbage or peak memory.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { type Case, type Row, Skipped } from "./case.ts";
import { HEADING, hardware, line } from "./table.ts";

const FILES = ["continuous", "arima", "structural", "others", "gradient", "forms", "scale", "batch"];
const CASE_MILLISECONDS = 240_000;

/** What a case's process sends back. */
type Answer = { readonly rows: readonly Row[] } | { readonly skipped: string } | { readonly failed: string };

async function casesIn(file: string): Promise<readonly Case[]> {
  return (await import(`./cases/${file}.ts`)).cases;
}

async function answerHere(file: string, index: number): Promise<Answer> {
  try {
    return { rows: await (await casesIn(file))[index].run() };
  } catch (error) {
    if (error instanceof Skipped) return { skipped: error.message };
    console.error(error);
    return { failed: String(error) };
  }
}

async function answerApart(file: string, index: number): Promise<Answer> {
  const child = fork(fileURLToPath(import.meta.url), [file, String(index)], {
    env: { ...process.env, KALMAR_BENCH_CASE: "1" },
    stdio: ["ignore", 2, 2, "ipc"],
    serialization: "advanced",
    timeout: CASE_MILLISECONDS,
  });
  let answer: Answer | undefined;
  child.on("message", (message: Answer) => {
    answer = message;
  });
  await once(child, "close");
  return answer ?? { failed: child.killed ? `it took over ${CASE_MILLISECONDS / 1000} s` : "its process died" };
}

async function report(filter: string): Promise<void> {
  const all = await Promise.all(
    FILES.map(async (file) => (await casesIn(file)).map(({ name }, index) => ({ file, index, name }))),
  );
  const chosen = all.flat().filter(({ name }) => name.toLowerCase().includes(filter.toLowerCase()));
  if (chosen.length === 0) {
    const names = all.flat().map(({ name }) => `  ${name}`);
    console.error(`No case has ${JSON.stringify(filter)} in its name. The cases:\n${names.join("\n")}`);
    process.exitCode = 1;
    return;
  }
  console.log(HEADING);
  const peers = new Set<string>();
  for (const { file, index, name } of chosen) {
    const answer = await answerApart(file, index);
    const rows = "rows" in answer ? answer.rows : [];
    for (const row of rows) console.log(line(name, row));
    for (const { version } of rows) if (version) peers.add(version);
    if ("skipped" in answer) console.log(line(name, { remark: `skipped: ${answer.skipped}` }));
    if ("failed" in answer) console.log(line(name, { remark: `**failed**: ${answer.failed}` }));
    // A missed target is a finding; a wrong answer is a fault.
    if ("failed" in answer || rows.some(({ answers }) => answers?.agree === false)) process.exitCode = 1;
  }
  console.log(`\n${[hardware(), ...peers].join("; ")}.`);
  console.log(`Times are medians of warm calls. The run took ${Math.round(process.uptime())} s.`);
}

const args = process.argv.slice(2);
if (process.env.KALMAR_BENCH_CASE && process.send) {
  process.send(await answerHere(args[0], Number(args[1])), () => process.exit());
} else {
  await report(args.join(" "));
}
