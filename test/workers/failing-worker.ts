// The real worker, except that a Wiener job ends its thread, a Lucy-Richardson job fills its heap, and a stuck one never ends.
import runTask from '../../src/workers/entry.ts';

export default function failOrRun(task) {
  if (task.name === 'stuck') {
    task.port.postMessage({ done: 0, total: 1 });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  }
  const method = task.input.name === 'deconvolve' && task.input.input.request.method;
  if (method === 'wiener') process.exit(1);
  for (const hoard = []; method === 'lucy-richardson';) hoard.push(new Array(2 ** 19).fill(0.5));
  return runTask(task);
}
