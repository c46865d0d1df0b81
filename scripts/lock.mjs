import { linkSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error.code === "EPERM";
  }
}

/** Takes the lock if it is free, and clears it if its owner has died. */
function tryLock(file) {
  // A link appears whole or not at all, so nobody reads a lock that has no owner yet.
  const claim = `${file}.${process.pid}`;
  writeFileSync(claim, String(process.pid));
  try {
    linkSync(claim, file);
    return true;
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  } finally {
    rmSync(claim);
  }
  try {
    const owner = Number(readFileSync(file, "utf8"));
    if (owner === process.pid || !isRunning(owner)) rmSync(file);
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
  }
  return false;
}

/** Runs `work` while no other process holds the lock `file`. */
export async function withLock(file, work) {
  for (let tries = 0; !tryLock(file); tries++) {
    if (tries === 10) console.error(`Waiting for another set-up, which holds ${file}.`);
    await sleep(200);
  }
  try {
    return await work();
  } finally {
    rmSync(file, { force: true });
  }
}
