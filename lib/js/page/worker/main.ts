// The worker's entry: it does one job for each message.
import { report, scans, verdict } from "./inspecting.ts";
import { type Progress, problemOf } from "./library.ts";
import { shrink } from "./shrinking.ts";

const jobs = { report, scans, verdict, shrink };

export type Jobs = typeof jobs;
export interface Request { job: keyof Jobs; input: unknown }
export type Reply = { step: string; share?: number } | { result: unknown } | { problem: string };

function reply(message: Reply): void {
  postMessage(message);
}

onmessage = async ({ data: { job, input } }: MessageEvent<Request>) => {
  const progress: Progress = (step, share) => { reply({ step, share }); };
  try {
    reply({ result: await jobs[job](input as never, progress) });
  } catch (error) {
    reply({ problem: problemOf(error) });
  }
};
