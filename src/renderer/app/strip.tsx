import type { KeyboardEvent, PointerEvent, ReactElement } from 'react';
import { clamp } from '../../core/numerics/statistics.ts';
import { isProfileLine, isVessel } from '../../core/study/annotations.ts';
import { isAnalysed } from '../../core/study/scans.ts';
import { RegionStrip } from '../features/iron/region-strip.tsx';
import { ProfileStrip } from '../features/profile/profile-strip.tsx';
import { VesselStrip } from '../features/vessel/vessel-strip.tsx';
import { useShown } from '../state/study/study-store.ts';
import { setPreferences, usePreference } from '../state/workspace.ts';
import styles from './app.module.css';

const HEIGHTS = { least: 120, usual: 240, most: 700 };
const KEY_STEP_PX = 20;

function resize(height: number): void {
  setPreferences({ stripHeight: Math.round(clamp(height, HEIGHTS.least, HEIGHTS.most)) });
}

/** The measurements under the panes: those of the open tab, and otherwise the profile. */
export function Strip(): ReactElement | null {
  const height = usePreference('stripHeight') ?? Math.max(HEIGHTS.usual, Math.round(innerHeight / 4));
  const tab = usePreference('sideTab');
  const isAligning = tab === 'overlay';
  const hasOnlyVessels = useShown(({ marks }) => marks.some(isVessel) && !marks.some(isProfileLine));
  const showsVessel = tab === 'vessel' || (tab !== 'vials' && hasOnlyVessels);
  const isEmpty = useShown((scan) => !isAnalysed(scan) || (isAligning && !scan.marks.some(isProfileLine)));
  if (isEmpty) return null;
  const drag = ({ currentTarget, pointerId, clientY }: PointerEvent<HTMLElement>): void => {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    resize((currentTarget.parentElement as HTMLElement).getBoundingClientRect().bottom - clientY);
  };
  const step = ({ key }: KeyboardEvent): void => {
    const by = { ArrowUp: KEY_STEP_PX, ArrowDown: -KEY_STEP_PX }[key];
    if (by) resize(height + by);
  };
  return (
    <div className={styles.strip} style={{ height }}>
      <div
        className={styles.grip}
        role="separator"
        aria-label="Height of the measurements"
        aria-valuenow={height}
        aria-valuemin={HEIGHTS.least}
        aria-valuemax={HEIGHTS.most}
        title="Drag to give the measurements more or less room"
        tabIndex={0}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={drag}
        onKeyDown={step}
      />
      {tab === 'iron' ? <RegionStrip /> : showsVessel ? <VesselStrip /> : <ProfileStrip />}
    </div>
  );
}
