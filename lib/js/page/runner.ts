// Runs jobs in the worker, and shows their progress. The codec cannot be interrupted, so cancelling ends the worker.
import { byId } from "./dom.ts";
import type { Jobs, Reply, Request } from "./worker/main.ts";

/** Runs a job, with a label for its progress. A failure of the job is an outcome, and only cancelling throws. */
export type Ask = <Name extends keyof Jobs>(label: string, job: Name, input: Parameters<Jobs[Name]>[0]) =>
  Promise<{ result: Awaited<ReturnType<Jobs[Name]>>; problem?: undefined } | { result?: undefined; problem: string }>;

const status = byId("status", HTMLElement);
const progress = byId("progress", HTMLProgressElement);
const step = byId("step", HTMLElement);

let worker: Worker | undefined;
let current: AbortController | undefined;

function endWorker(): void {
  worker?.terminate();
  worker = undefined;
}

function show(text: string, share?: number): void {
  step.textContent = text;
  if (share === undefined) progress.removeAttribute("value");
  else progress.value = share;
}

function ask(signal: AbortSignal, label: string, request: Request): Promise<unknown> {
  signal.throwIfAborted();
  show(label);
  const asked = worker ??= new Worker(new URL("./worker/main.ts", import.meta.url), { type: "module" });
  return new Promise((resolve, reject) => {
    const finish = (outcome: unknown) => {
      signal.onabort = null;
      resolve(outcome);
    };
    signal.onabort = () => {
      asked.onmessage = asked.onerror = null;
      endWorker();
      reject(signal.reason as Error);
    };
    asked.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("step" in data) show(`${data.step}: ${label}`, data.share);
      else finish(data);
    };
    asked.onerror = () => {
      endWorker();
      finish({ problem: "the page's worker has stopped, or could not be loaded" });
    };
    asked.postMessage(request);
  });
}

export function cancel(): void {
  current?.abort();
  current = undefined;
  status.hidden = true;
}

/** Cancels the task before it. `onCancel` is only for the button, as a later task draws anew. */
export function run(task: (ask: Ask) => Promise<void>, onCancel: () => void): void {
  cancel();
  const { signal } = current = new AbortController();
  status.hidden = false;
  byId("cancel", HTMLButtonElement).onclick = () => {
    cancel();
    onCancel();
  };
  task(((label, job, input) => ask(signal, label, { job, input })) as Ask)
    .catch((error: unknown) => { if (!signal.aborted) reportError(error); })
    .finally(() => { if (!signal.aborted) cancel(); });
}
