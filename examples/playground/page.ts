// The form. It imports nothing of Kalmar, so it answers at once while the worker loads and fits.
import { type Answer, FIELDS, type Finished, type Job } from "./messages.ts";
import samples from "./samples.json" with { type: "json" };

const byId = <Kind extends HTMLElement = HTMLInputElement>(id: string): Kind => document.getElementById(id) as Kind;
const [sample, file, data, formula, log, steps] = ["sample", "file", "data", "formula", "log", "steps"].map((id) =>
  byId(id),
);
const readingFields = [...byId("reading").querySelectorAll("input")];
const frame = byId<HTMLIFrameElement>("report");
const invitation = data.placeholder;

let source: { name: string; file?: File } = { name: "Pasted data" };
let worker: Worker | undefined = startWorker();
let busy = false;

function startWorker(): Worker {
  const started = new Worker("worker.js", { type: "module" });
  started.onmessage = ({ data: answer }: MessageEvent<Answer>) => {
    if ("progress" in answer) byId("status").textContent = answer.progress;
    else finish(answer.finished);
  };
  started.onerror = (event) => stop(`The worker failed: ${event.message ?? "it could not be loaded"}.`);
  return started;
}

function setBusy(now: boolean, status: string): void {
  busy = now;
  byId("cancel").disabled = !now;
  byId("status").textContent = status;
  byId("form").ariaBusy = String(now);
}

/** A fit never yields to its thread's messages, so the way to stop one is to end its worker. */
function stop(status: string): void {
  worker?.terminate();
  worker = undefined;
  setBusy(false, status);
}

function offer(id: string, text: string | undefined, type: string): void {
  const link = byId<HTMLAnchorElement>(id);
  URL.revokeObjectURL(link.href);
  link.hidden = text === undefined;
  if (text !== undefined) link.href = URL.createObjectURL(new Blob([text], { type }));
}

/** Shows a job's end. An earlier report stays, dimmed, until there is a new one. */
function show({ notes, html, csv, error }: Finished): void {
  for (const field of FIELDS) {
    byId(`${field}-error`).textContent = error?.field === field ? error.message : "";
    byId(field).ariaInvalid = String(error?.field === field);
  }
  if (error?.field === "data" && error.message.includes("--")) byId<HTMLDetailsElement>("reading").open = true;
  byId("notes").replaceChildren(
    ...notes.map((textContent) => Object.assign(document.createElement("li"), { textContent })),
  );
  offer("forecast-link", csv, "text/csv");
  offer("report-link", html, "text/html");
  frame.classList.toggle("stale", html === undefined);
  if (html === undefined) return;
  frame.srcdoc = html;
  frame.hidden = false;
  byId("empty").hidden = true;
}

function finish(finished: Finished): void {
  setBusy(false, finished.summary ?? "");
  show(finished);
}

function run(): void {
  if (busy) stop("");
  if (!source.file && data.value.trim() === "") {
    finish({ notes: [], error: { field: "data", message: "Pick a sample, open a file or paste some data first." } });
    return;
  }
  const given = readingFields.filter(({ value }) => value.trim() !== "");
  const job: Job = {
    name: source.name,
    contents: source.file ?? data.value,
    reading: Object.fromEntries(given.map(({ name, value }) => [name, name === "missing" ? [value] : value.trim()])),
    formula: formula.value.trim(),
    log: log.checked,
    steps: Number(steps.value),
  };
  show({ notes: [] });
  setBusy(true, "Fitting…");
  worker ??= startWorker();
  worker.postMessage(job);
}

/** Notes where the data now come from. */
function take(next: typeof source): void {
  source = next;
  sample.value = samples.find(({ label }) => label === next.name)?.file ?? "";
  data.placeholder = next.file ? `${next.name}, ${Math.ceil(next.file.size / 1000)} kB` : invitation;
}

function openFile(opened: File | undefined): void {
  if (!opened) return;
  // A file is fitted at once, and what a sample filled in suits only that sample.
  const shown = samples.find(({ label }) => label === source.name);
  if (shown?.formula === formula.value) [formula.value, log.checked] = ["", false];
  take({ name: opened.name, file: opened });
  data.value = file.value = "";
  run();
}

async function openSample(): Promise<void> {
  const chosen = samples.find((each) => each.file === sample.value);
  if (!chosen) return;
  const response = await fetch(`data/${chosen.file}`).catch(() => undefined);
  const text = response?.ok ? await response.text() : undefined;
  if (chosen.file !== sample.value) return;
  if (text === undefined) {
    stop("");
    show({ notes: [], error: { field: "data", message: "The sample could not be loaded. Is the server running?" } });
    return;
  }
  take({ name: chosen.label });
  for (const field of readingFields) field.value = "";
  [data.value, formula.value, steps.value] = [text, chosen.formula, String(chosen.steps)];
  log.checked = chosen.log === true;
  run();
}

sample.append(...samples.map((each) => new Option(each.label, each.file)));
sample.addEventListener("change", openSample);
file.addEventListener("change", () => openFile(file.files?.[0]));
data.addEventListener("input", () => take({ name: "Pasted data" }));
byId("cancel").addEventListener("click", () => stop("Cancelled."));
byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});

function acceptDrops(target: Document): void {
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    target.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") openFile(event.dataTransfer.files[0]);
    });
  }
}
acceptDrops(document);

// The frame is as tall as its report, so that the page has one scroll bar.
const resizer = new ResizeObserver(([{ contentRect }]) => {
  frame.style.height = `${Math.ceil(contentRect.height)}px`;
});
frame.addEventListener("load", () => {
  resizer.disconnect();
  if (!frame.contentDocument) return;
  resizer.observe(frame.contentDocument.documentElement);
  acceptDrops(frame.contentDocument);
});
