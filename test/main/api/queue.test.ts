import { setImmediate as tick } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { CancelledError } from '../../../src/core/errors.ts';
import { JobQueue } from '../../../src/main/services/queue.ts';

function oneSlot() {
  const queue = new JobQueue(1, () => undefined);
  const started = [];
  const finish = {};
  const add = (label, priority) =>
    queue.submit({ kind: 'task', label, target: null, priority }, () => {
      started.push(label);
      return new Promise((resolve, reject) => (finish[label] = { resolve, reject }));
    }).finished;
  return { queue, started, finish, add };
}

it('lets an urgent job and an import past a batch, and keeps checks for last', async () => {
  const { started, finish, add } = oneSlot();
  for (const [label, priority] of Object.entries({
    first: 'batch',
    check: 'idle',
    second: 'batch',
    slider: 'urgent',
    import: 'now',
  }))
    add(label, priority);
  await tick();
  expect(started).toEqual(['first', 'slider', 'import']);
  for (const label of ['first', 'slider', 'second']) {
    finish[label].resolve();
    await tick();
  }
  expect(started.slice(3)).toEqual(['second', 'check']);
});

it('never starts a job that was cancelled while it waited, and goes on after one that failed', async () => {
  const { queue, started, finish, add } = oneSlot();
  const [failing, cancelled] = [add('failing', 'batch'), add('cancelled', 'batch'), add('last', 'batch')];
  queue.cancel(({ label }) => label === 'cancelled');
  await expect(cancelled).rejects.toBeInstanceOf(CancelledError);
  finish.failing.reject(new Error('broken'));
  await expect(failing).rejects.toThrow('broken');
  await tick();
  expect(started).toEqual(['failing', 'last']);
});
