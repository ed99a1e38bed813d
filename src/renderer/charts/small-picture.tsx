import { useLayoutEffect, useRef, type ReactElement } from 'react';
import { colourTable } from '../../core/display/colour-maps.ts';
import type { DisplayWindow } from '../../core/display/window.ts';
import { clamp } from '../../core/numerics/statistics.ts';
import type { Size } from '../controls/use-size.ts';

interface SmallPictureProps {
  values: ArrayLike<number>;
  shape: readonly number[];
  window: DisplayWindow;
  colourMap: string;
  size: Size;
}

/** A plane that is only looked at, stretched to a size. */
export function SmallPicture({
  values,
  shape,
  window: { low, high },
  colourMap,
  size,
}: SmallPictureProps): ReactElement {
  const ref = useRef<HTMLCanvasElement>(null);
  const [rows, columns] = shape;
  useLayoutEffect(() => {
    const table = colourTable(colourMap);
    const picture = new ImageData(columns, rows);
    picture.data.fill(255);
    for (let index = 0; index < values.length; index++) {
      const entry = 3 * Math.round(255 * clamp((values[index] - low) / (high - low), 0, 1));
      for (let channel = 0; channel < 3; channel++) picture.data[4 * index + channel] = table[entry + channel];
    }
    ref.current?.getContext('2d')?.putImageData(picture, 0, 0);
  }, [values, rows, columns, low, high, colourMap]);
  return <canvas ref={ref} width={columns} height={rows} style={size} aria-hidden />;
}
