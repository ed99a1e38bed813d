import { X } from 'lucide-react';
import type { ReactElement } from 'react';
import { PLAIN_AXES } from '../../../core/image/image.ts';
import type { Vessel } from '../../../core/study/annotations.ts';
import { Button } from '../../controls/button.tsx';
import { Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { useGrid } from '../../state/study/study-store.ts';
import { putAnnotation } from '../../state/view/annotation-edits.ts';

/** The exact places of a vessel's points. */
export function VesselPoints({ vessel }: { vessel: Vessel }): ReactElement {
  const { shape } = useGrid();
  const axisNames = PLAIN_AXES.slice(-shape.length);
  const { points } = vessel;
  const input = (nth: number, axis: number): ReactElement => {
    const name = `Point ${nth + 1} ${axisNames[axis]}`;
    const commit = (value: number | null): void => {
      requireBetween(name, value, 0, shape[axis] - 1);
      putAnnotation({ ...vessel, points: points.with(nth, points[nth].with(axis, Number(value))) });
    };
    const tip = `Its ${axisNames[axis]}, in pixels. The centre of the first pixel is 0.`;
    return (
      <NumberInput key={axis} name={name} tip={tip} value={points[nth][axis]} digits={4} isCramped onCommit={commit} />
    );
  };
  return (
    <>
      {points.map((point, nth) => (
        <Setting key={nth} label={`Point ${nth + 1}`} tip={`Its ${axisNames.join(', ')}`}>
          {point.map((_, axis) => input(nth, axis))}
          <Button
            icon={X}
            name={`Remove point ${nth + 1}`}
            tip="Take this point out of the centreline"
            disabled={points.length < 3}
            onPress={() => putAnnotation({ ...vessel, points: points.toSpliced(nth, 1) })}
          />
        </Setting>
      ))}
    </>
  );
}
