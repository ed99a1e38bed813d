import { type ReactElement, useEffect, useState } from 'react';
import type { StudySummary } from '../../../core/study/records.ts';
import { THUMBNAIL_SIDE } from '../../../core/study/thumbnail.ts';
import { api, at, bytes } from '../../api/client.ts';
import { flushEdits } from '../../api/saving.ts';
import { SmallPicture } from '../../charts/small-picture.tsx';
import styles from './library.module.css';

const SIDE_PX = 50;
/** A row that is scrolled past asks for nothing. */
const PAUSE_MS = 40;
const LEVELS = { low: 0, high: 255 };
const SHAPE = [THUMBNAIL_SIDE, THUMBNAIL_SIDE];

export function Thumbnail({ study: { id, shape, spacingMm, scans } }: { study: StudySummary }): ReactElement {
  const [levels, setLevels] = useState<Uint8Array | null>(null);
  const [height, width] = shape.map((length, axis) => length * (spacingMm?.[axis] ?? 1)).slice(-2);
  useEffect(() => {
    const load = async (): Promise<void> => {
      await flushEdits();
      setLevels(new Uint8Array(await bytes(api.pixels.thumbnail[':study'].$get(at({ study: id })))));
    };
    // A missing thumbnail is not worth a message: opening the study tells what is wrong.
    const timer = setTimeout(() => void load().catch(() => undefined), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [id, shape, scans]);
  const scale = SIDE_PX / Math.max(height, width);
  const size = { width: Math.max(6, width * scale), height: Math.max(6, height * scale) };
  return (
    <span className={styles.thumbnail} style={{ width: SIDE_PX, height: SIDE_PX }}>
      {levels && <SmallPicture values={levels} shape={SHAPE} window={LEVELS} colourMap="grey" size={size} />}
    </span>
  );
}
