import { number, text, valued } from "../flag.ts";

/** The flags that say where the fits of a batch are computed. */
export const RUNNING_FLAGS = {
  queue: valued("URL", "the Redis of a queue of workers, as redis://HOST:PORT", text),
  workers: valued("N", "the number of threads; one for each core by default", number),
};
