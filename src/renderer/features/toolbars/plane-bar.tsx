import type { ReactElement } from 'react';
import { formatValue } from '../../../core/display/numbers.ts';
import { planeName } from '../../../core/image/planes.ts';
import { secondsOfFrame } from '../../../core/scan.ts';
import { isAnalysed } from '../../../core/study/scans.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { Slider } from '../../controls/slider.tsx';
import { editAnalysis } from '../../state/study/editing.ts';
import { setView, useGrid, useShown, useView } from '../../state/study/study-store.ts';
import { turnPlane } from '../../state/view/navigation.ts';
import { focusPlane } from '../../state/view/three-planes.ts';
import styles from './bars.module.css';
import { PlayButton } from './play-button.tsx';

interface ScrollerProps {
  name: string;
  index: number;
  count: number;
  onChange: (index: number) => void;
}

function Scroller({ name, index, count, onChange }: ScrollerProps): ReactElement {
  const tip = `${name} on show in every pane, counted from 0`;
  const commit = (value: number | null): void => {
    requireBetween(name, value, 0, count - 1, true);
    onChange(value ?? 0);
  };
  return (
    <div className={styles.scroller}>
      <span>{name}</span>
      <Slider
        name={`${name} slider`}
        tip={tip}
        range={{ min: 0, max: count - 1, step: 1 }}
        value={index}
        onSlide={onChange}
      />
      <NumberInput name={name} tip={tip} value={index} isCramped onCommit={commit} />
      <span>of 0–{count - 1}</span>
    </div>
  );
}

/** Looking through the frames changes no number, so another frame is measured only when the user asks. */
function MeasuredFrame(): ReactElement | null {
  const onShow = useView('frame');
  const measured = useShown((scan) => (isAnalysed(scan) ? scan.analysis.frame : null));
  if (measured === null) return null;
  const tip = `The widths and the table of regions are of frame ${measured}`;
  return (
    <div className={styles.group}>
      <Button
        tip={`${tip}. Press to measure the frame on show instead.`}
        disabled={measured === onShow}
        onPress={() => editAnalysis({ frame: onShow })}
      >
        Measure this frame
      </Button>
      <Button look="quiet" tip={`${tip}. Press to show it.`} onPress={() => setView({ frame: measured })}>
        Measured: {measured}
      </Button>
    </div>
  );
}

/** Moves through a volume's planes and a series' frames. A single image needs neither. */
export function PlaneBar(): ReactElement | null {
  const grid = useGrid();
  const { axis, index } = useView('plane');
  const frame = useView('frame');
  const layout = useView('layout');
  const frames = useShown(({ origin }) => origin.frames);
  const details = useShown(({ origin }) => origin.details);
  const seconds = secondsOfFrame(details, frame);
  const isVolume = grid.shape.length === 3;
  if (!isVolume && frames === 1) return null;
  const planes = isVolume ? [0, 1, 2].map((each) => [String(each), planeName(grid, each)] as const) : [];
  return (
    <div className={styles.bar}>
      {isVolume && (
        <div className={styles.group}>
          <Select
            name="Plane"
            tip="Which of the three planes is on show"
            value={String(axis)}
            choices={planes}
            onChange={(next) => (layout === 'planes' ? focusPlane : turnPlane)(Number(next))}
          />
          <Button
            tip="Maximum-intensity projection through the volume"
            pressed={index === 'mip'}
            onPress={() => setView({ plane: { axis, index: index === 'mip' ? grid.shape[axis] >> 1 : 'mip' } })}
          >
            MIP
          </Button>
        </div>
      )}
      {isVolume && index !== 'mip' && (
        <Scroller
          name="Slice"
          index={index}
          count={grid.shape[axis]}
          onChange={(next) => setView({ plane: { axis, index: next } })}
        />
      )}
      {frames > 1 && (
        <>
          <PlayButton />
          <Scroller name="Frame" index={frame} count={frames} onChange={(next) => setView({ frame: next })} />
          {seconds !== null && <span className={styles.time}>{formatValue(seconds)} s</span>}
          <MeasuredFrame />
        </>
      )}
    </div>
  );
}
