import { type RefObject, useEffect, useRef, useState } from 'react';
import { useViewer } from '../viewer-store.ts';

/** Drawing the plot and the table costs about as much again as measuring, and the drag needs the rest of the time. */
const PAUSE_PER_COST = 6;

/** The value, but during a drag only as often as work of this cost leaves the drag smooth. On most scans that is every frame. */
export function usePaced<T>(value: T, costMs: RefObject<number>): T {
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
    }, PAUSE_PER_COST * costMs.current);
  }, [value, isDragging, costMs]);
  return isDragging ? sample : value;
}
