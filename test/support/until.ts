import { setTimeout as sleep } from 'node:timers/promises';

/** Asks until the answer is truthy, and gives it. Unlike Vitest's own, it also works in the benchmarks. */
export async function until(ask, failure) {
  for (const deadline = Date.now() + 50_000; Date.now() < deadline; await sleep(25)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(failure);
}
