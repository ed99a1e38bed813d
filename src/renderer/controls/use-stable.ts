import { useRef } from 'react';
import { sharingParts } from '../../core/plain-data.ts';

/** A value that is built afresh at each render. Each part of it stays the same object for as long as it holds the same data. */
export function useStable<T>(value: T): T {
  const last = useRef(value);
  last.current = sharingParts(last.current, value);
  return last.current;
}
