import { KalmarError } from "@kalmar/core";
import type { Redis } from "ioredis";
import { abortable } from "../abortable.ts";

const CONNECT_MILLISECONDS = 3000;
/** A server that owes an answer for this long counts as lost. An idle worker's own waits are shorter. */
const SILENCE_MILLISECONDS = 20_000;
const RETRY_MILLISECONDS = 250;

/** An open connection, which keeps trying when it is lost. */
export interface Connection {
  readonly bullmq: typeof import("bullmq");
  readonly client: Redis;
  /** The server's host and port. A password is never shown. */
  readonly place: string;
}

/** What to do when an open connection goes, and when it comes back. */
export interface Watcher {
  lost(place: string): void;
  regained(place: string): void;
}

function placeOf(address: unknown): string {
  const url = typeof address === "string" && URL.canParse(address) ? new URL(address) : undefined;
  if (url && /^rediss?:$/.test(url.protocol) && url.hostname && /^\/?\d*$/.test(url.pathname) && !url.search) {
    return `${url.hostname}:${url.port || 6379}`;
  }
  throw new KalmarError(
    "bad-option",
    "A queue's address is redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE], or rediss://….",
  );
}

async function loadPeers(): Promise<[typeof import("bullmq"), typeof import("ioredis")]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    if (!/MODULE_NOT_FOUND$/.test(String((error as NodeJS.ErrnoException).code))) throw error;
    throw new KalmarError("unsupported", "A queue needs two optional packages. Run: npm install bullmq@6 ioredis@6");
  }
}

function causeOf(error: NodeJS.ErrnoException): string {
  if (error.name === "TimeoutError") return `no answer in ${CONNECT_MILLISECONDS / 1000} s`;
  if (error.code === "ECONNREFUSED") return "the connection was refused";
  if (error.message.startsWith("NOAUTH")) return "it needs a password";
  return error.message.replace(/\.$/, "") || String(error.code);
}

/** Connects to Redis, or soon says why it cannot. */
export async function connect(address: string, watcher: Watcher): Promise<Connection> {
  const place = placeOf(address);
  const [bullmq, { Redis }] = await loadPeers();
  let state: "opening" | "open" | "lost" = "opening";
  const client = new Redis(address, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    socketTimeout: SILENCE_MILLISECONDS,
    disconnectTimeout: 100,
    retryStrategy: () => (state === "opening" ? null : RETRY_MILLISECONDS),
  });
  // The cause of a failure comes as an event. So does a database that does not exist, with no failure at all.
  const failed = new Promise((_, reject) => client.on("error", reject));
  try {
    await abortable(Promise.race([failed, client.connect()]), AbortSignal.timeout(CONNECT_MILLISECONDS));
  } catch (error) {
    client.disconnect();
    const cause = causeOf(error as Error);
    throw new KalmarError("unreachable", `Cannot reach Redis at ${place}: ${cause}. Start it, or correct the address.`);
  }
  state = "open";
  client.on("reconnecting", () => {
    if (state === "open") watcher.lost(place);
    state = "lost";
  });
  client.on("ready", () => {
    if (state === "lost") watcher.regained(place);
    state = "open";
  });
  return { bullmq, client, place };
}
