import { timer } from '@anyevent/core';

/** Runs `job`, and returns the peak resident memory in each half of its run. */
export async function residentPeaks(job: () => Promise<unknown>): Promise<[early: number, late: number]> {
  const samples = [process.memoryUsage.rss()];
  using _ = timer(0, () => samples.push(process.memoryUsage.rss()), { interval: 20 });
  await job();
  samples.push(process.memoryUsage.rss());
  const half = samples.length >> 1;
  return [Math.max(...samples.slice(0, half)), Math.max(...samples.slice(half))];
}
