import { useEffect, useRef, type ReactElement } from 'react';
import type { NumberField } from '../../core/parameters.ts';

/** A key press settles once no other has followed it for this long. */
const KEY_PAUSE_MS = 400;
const LOG_POSITIONS = 200;

interface SliderProps {
  name: string;
  tip: string;
  range: NonNullable<NumberField['slider']>;
  value: number;
  isWhole?: boolean;
  onSlide: (value: number) => void;
  /** The user has let go. */
  onSettle?: () => void;
}

export function Slider({ name, tip, range, value, isWhole, onSlide, onSettle }: SliderProps): ReactElement {
  const { min, max, step, log } = range;
  const gesture = useRef<{ isHeld: boolean; settle?: () => void; timer?: number }>({ isHeld: false });
  const settle = (): void => {
    const { settle: pending, timer } = gesture.current;
    clearTimeout(timer);
    gesture.current = { isHeld: false };
    pending?.();
  };
  useEffect(() => settle, []);

  const slide = (position: number): void => {
    const exact = log ? Number((min * (max / min) ** (position / LOG_POSITIONS)).toPrecision(3)) : position;
    const rounded = isWhole ? Math.round(exact) : exact;
    // Rounding must not hold a key press on the value that it started from.
    const stepped =
      log && isWhole && rounded === value && !gesture.current.isHeld ? value + Math.sign(exact - value) : rounded;
    onSlide(stepped);
    gesture.current.settle = onSettle;
    clearTimeout(gesture.current.timer);
    if (!gesture.current.isHeld) gesture.current.timer = window.setTimeout(settle, KEY_PAUSE_MS);
  };

  const logPosition = (LOG_POSITIONS * Math.log(Math.max(value, min) / min)) / Math.log(max / min);
  const scale = log
    ? { min: 0, max: LOG_POSITIONS, step: 1, value: Math.round(logPosition) }
    : { min, max, step, value };
  return (
    <input
      type="range"
      aria-label={name}
      aria-valuetext={String(value)}
      title={tip}
      {...scale}
      onChange={(event) => slide(event.target.valueAsNumber)}
      onPointerDown={() => (gesture.current.isHeld = true)}
      onPointerUp={settle}
      onPointerCancel={settle}
      onBlur={settle}
    />
  );
}
