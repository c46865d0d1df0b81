import { availableParallelism, cpus, totalmem } from "node:os";
import type { Amount, Row, Target } from "./case.ts";

const COLUMNS = ["work", "Kalmar", "peer", "peer's", "ratio", "target", "verdict", "answers"];

/** The table's first two lines. */
export const HEADING = `| ${COLUMNS.join(" | ")} |\n|---|--:|---|--:|--:|---|---|---|`;

const sizeOf = (amount: Amount): number => ("seconds" in amount ? amount.seconds : amount.bytes);
const digits = (value: number): string => Number(value.toPrecision(3)).toLocaleString("en");

function amountText(amount: Amount): string {
  const units: [string, number][] =
    "seconds" in amount
      ? [
          ["ns", 1e-9],
          ["µs", 1e-6],
          ["ms", 1e-3],
          ["s", 1],
        ]
      : [
          ["kB", 1e3],
          ["MB", 1e6],
          ["GB", 1e9],
        ];
  const [unit, scale] = units.findLast(([, scale]) => Math.abs(sizeOf(amount)) >= scale) ?? units[0];
  return `${digits(sizeOf(amount) / scale)} ${unit}`;
}

function targetText(target: Target): string {
  if ("timesFaster" in target) return `≥ ${target.timesFaster}×`;
  if ("timesTheCost" in target) return `≤ ${target.timesTheCost}× the cost`;
  return "moreBy" in target ? `≤ ${amountText(target.moreBy)} more` : `< ${amountText(target.under)}`;
}

function holds(target: Target, ours: number, theirs: number): boolean {
  if ("timesFaster" in target) return theirs >= target.timesFaster * ours;
  if ("timesTheCost" in target) return ours <= target.timesTheCost * theirs;
  return "moreBy" in target ? ours - theirs <= sizeOf(target.moreBy) : ours < sizeOf(target.under);
}

function ratioText(kalmar: Amount, theirs: Amount, target?: Target): string {
  const [ours, peers] = [sizeOf(kalmar), sizeOf(theirs)];
  if (target && "moreBy" in target) return `${amountText({ seconds: ours - peers })} more`;
  return target && "timesTheCost" in target ? `${digits(ours / peers)}× the cost` : `${digits(peers / ours)}×`;
}

/** One row in Markdown. */
export function line(name: string, { part, kalmar, peer, theirs, target, answers, remark }: Row): string {
  const met = kalmar && target && holds(target, sizeOf(kalmar), theirs ? sizeOf(theirs) : Number.NaN);
  const cells = [
    part ? `${name}: ${part}` : name,
    kalmar && amountText(kalmar),
    peer,
    theirs && amountText(theirs),
    kalmar && theirs && ratioText(kalmar, theirs, target),
    target && targetText(target),
    remark ?? (target && (met ? "met" : "**short**")),
    answers && (answers.agree ? answers.text : `**disagree**: ${answers.text}`),
  ];
  return `| ${cells.map((cell) => (cell ?? "").replace(/[|\n]/g, " ")).join(" | ")} |`;
}

/** The machine and the runtime. */
export function hardware(): string {
  const machine = `${cpus()[0]?.model.trim() ?? process.arch}, ${availableParallelism()} cores`;
  return `${machine}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}; Node ${process.versions.node}`;
}
