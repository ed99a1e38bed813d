// AssemblyScript. Every kernel takes a range of independent tasks and its thread's scratch memory, then its own arguments.
// The module has no data or heap of its own, so that any number of threads can share one memory.
export { filterColumns } from './columns';
export { decimateRows, interpolateRows } from './decimation';
export { addDivergence, ascendDualField } from './dual-field';
export {
  ascendL1Dual,
  combine,
  correct,
  divideInto,
  dot,
  extrapolate,
  largest,
  multiply,
  shrink,
  sumOfMagnitudes,
} from './pixels';
export { forwardRows, inverseRows } from './rows';
export { limitPhase, shareGain, solveNormalEquations } from './spectra';
