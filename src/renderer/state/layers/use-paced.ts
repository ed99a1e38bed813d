import { useEffect, useRef, useState } from 'react';
import { useViewer } from '../viewer-store.ts';

/** Drawing the plot and the table costs about as much again as measuring, and the drag needs the rest of the time. */
const PAUSE_PER_COST = 6;

let lastCostMs = 0;

/** Runs a measurement, and notes how long it took. */
export function timed<T>(measure: () => T): T {
  const start = performance.now();
  const measured = measure();
  lastCostMs = performance.now() - start;
  return measured;
}

/** The value, but during a drag only as often as measuring it leaves the drag smooth. On most scans that is every frame. */
export function usePaced<T>(value: T): T {
  const isDragging = useViewer((viewer) => viewer.isDragging);
  const [sample, setSample] = useState(value);
  const pending = useRef<{ value: T } | null>(null);
  useEffect(() => {
    if (pending.current) pending.current.value = value;
    if (!isDragging) return setSample(value);
    if (pending.current) return;
    const next = (pending.current = { value });
    setTimeout(() => {
      pending.current = null;
      setSample(next.value);
    }, PAUSE_PER_COST * lastCostMs);
  }, [value, isDragging]);
  return isDragging ? sample : value;
}
