import { type ReactElement, useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { Plot } from '../../core/display/plot.ts';
import { Swatch } from '../controls/layout.tsx';
import { attempt } from '../controls/messages.ts';
import { useSize } from '../controls/use-size.ts';
import { ChartSurface } from './chart-surface.ts';
import { screenColour } from './screen-colour.ts';
import styles from './charts.module.css';

interface ChartProps {
  name: string;
  plot: Plot;
  /** Without one, it fills the room that it is given. */
  height?: number;
  onDoubleClick?: (x: number) => void;
}

/** A plot under its legend. A click in the legend hides a curve, with the marks of its colour. */
export function Chart({ name, plot, height, onDoubleClick }: ChartProps): ReactElement {
  const ref = useRef<HTMLDivElement>(null);
  const surface = useRef<ChartSurface>(null);
  const size = useSize(ref);
  const [hidden, setHidden] = useState<readonly string[]>([]);
  const visible = useMemo(
    () => ({ ...plot, curves: plot.curves.filter(({ colour }) => !hidden.includes(colour)) }),
    [plot, hidden],
  );
  useLayoutEffect(() => {
    const opened = new ChartSurface(ref.current as HTMLElement);
    surface.current = opened;
    return () => opened.close();
  }, []);
  useLayoutEffect(() => {
    if (size.width > 0 && size.height > 0) surface.current?.show(visible, size);
  }, [visible, size]);

  const toggle = (colour: string): void =>
    setHidden(hidden.includes(colour) ? hidden.filter((other) => other !== colour) : [...hidden, colour]);
  return (
    <figure className={styles.chart} style={height ? { height, flex: 'none' } : undefined}>
      <div className={styles.legend}>
        {plot.curves.map(({ label, colour, style, x }, index) => {
          if (!label) return null;
          const key =
            style === 'dashed' ? (
              <span style={{ color: screenColour(colour) }}>╌</span>
            ) : (
              <Swatch colour={screenColour(colour)} />
            );
          if (x.length === 0)
            return (
              <span key={index}>
                {key}
                {label}
              </span>
            );
          return (
            <button
              key={index}
              type="button"
              title="Show or hide this curve"
              aria-pressed={!hidden.includes(colour)}
              onClick={() => toggle(colour)}
            >
              {key}
              {label}
            </button>
          );
        })}
      </div>
      <div
        ref={ref}
        className={styles.surface}
        role="img"
        aria-label={`${name}: ${plot.yLabel} against ${plot.xLabel}`}
        onDoubleClick={({ clientX }) => {
          const x = surface.current?.xAt(clientX) ?? null;
          if (x !== null) attempt(() => onDoubleClick?.(x));
        }}
      />
    </figure>
  );
}
