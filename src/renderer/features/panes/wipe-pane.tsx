import { ChevronsLeftRight } from 'lucide-react';
import type { KeyboardEvent, PointerEvent, ReactElement } from 'react';
import { clamp } from '../../../core/numerics/statistics.ts';
import type { View } from '../../../core/study/view.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { setView, shown, useShown } from '../../state/study/study-store.ts';
import { CursorValue } from '../stage/cursor.tsx';
import { StageView } from '../stage/stage-view.tsx';
import styles from '../stage/viewer.module.css';
import { PaneBadges } from './pane-badges.tsx';
import { PanePrompt } from './pane-prompt.tsx';
import { ImageSelect } from './image-select.tsx';

const KEY_STEP = 0.02;

function setWipe(changes: Partial<View['wipe']>): void {
  setView({ wipe: { ...shown().view.wipe, ...changes } });
}

function Divider({ position }: { position: number }): ReactElement {
  const drag = ({ currentTarget, pointerId, clientX }: PointerEvent<HTMLElement>): void => {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    const { left, width } = (currentTarget.parentElement as HTMLElement).getBoundingClientRect();
    setWipe({ position: clamp((clientX - left) / width, 0, 1) });
  };
  const step = ({ key }: KeyboardEvent): void => {
    const by = { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[key];
    if (by) setWipe({ position: clamp(position + by, 0, 1) });
  };
  return (
    <div
      className={styles.divider}
      style={{ left: `${100 * position}%` }}
      role="slider"
      aria-label="Wipe position"
      aria-valuenow={Math.round(100 * position)}
      title="Drag to wipe between the two images"
      tabIndex={0}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={drag}
      onKeyDown={step}
    >
      <ChevronsLeftRight size={22} aria-hidden />
    </div>
  );
}

/** Two images in one place, one on each side of a divider. */
export function WipePane({ before, after }: { before: Layer; after: Layer }): ReactElement {
  const position = useShown((_, __, view) => view.wipe.position);
  return (
    <section className={styles.pane} role="group" aria-label="Before and after" data-active>
      <div className={styles.head}>
        <ImageSelect name="Before" content={before.content} onChange={(ref) => setWipe({ before: ref })} />
        <span className={styles.badges}>
          <PaneBadges layer={before} />
        </span>
        <PaneBadges layer={after} />
        <ImageSelect name="After" content={after.content} onChange={(ref) => setWipe({ after: ref })} />
      </div>
      <StageView shown={[before, after]}>
        <span className={styles.values} style={{ right: 'auto', left: 0 }}>
          <CursorValue layer={before} />
        </span>
        <span className={styles.values}>
          <CursorValue layer={after} />
        </span>
        <div className={styles.half} style={{ left: 0, width: `${100 * position}%` }}>
          <PanePrompt layer={before} />
        </div>
        <div className={styles.half} style={{ right: 0, width: `${100 * (1 - position)}%` }}>
          <PanePrompt layer={after} />
        </div>
        <Divider position={position} />
      </StageView>
    </section>
  );
}
