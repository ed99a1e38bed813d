// AssemblyScript. Every kernel takes a range of independent tasks and its thread's scratch memory, then its own arguments.
// The module has no data or heap of its own, so that any number of threads can share one memory.
export { filterColumns } from './columns';
export { correct, divideInto, extrapolate, multiply, shrink, sumOfMagnitudes } from './pixels';
export { forwardRows, inverseRows } from './rows';
