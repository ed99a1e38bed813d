// The real worker, except that a Wiener job ends its thread and a Lucy-Richardson job fills its heap.
import runTask from '../../src/workers/entry.ts';

export default function failOrRun(task) {
  const method = task.input.name === 'deconvolve' && task.input.input.request.method;
  if (method === 'wiener') process.exit(1);
  for (const hoard = []; method === 'lucy-richardson';) hoard.push(new Array(2 ** 19).fill(0.5));
  return runTask(task);
}
