import { defaultWindow, type DisplayWindow, inProportion, rangeWindow } from '../display/window.ts';
import type { Image } from '../image/image.ts';
import { imageKey, THE_SCAN } from './image-ref.ts';
import type { StudyImage } from './images.ts';
import type { ScanRecord, Study } from './records.ts';
import { findScan } from './scans.ts';
import type { StudyView, View } from './view.ts';

/** The user's choices of windows for one scan. */
export type WindowChoices = Pick<View, 'windows' | 'linkWindows'> & Pick<StudyView, 'sharedWindow'>;

export const SCAN_KEY = imageKey(THE_SCAN);

/** It is neither a residual nor anatomy, each of which is always on a scale of its own. */
export function showsTracer(study: Study, { isResidual, ownerId }: StudyImage): boolean {
  return !isResidual && findScan(study, ownerId)?.role !== 'anatomy';
}

/** An image's window before the user has changed it. `scanImage` is the scan's frame on which the image is shown. */
export function usualWindow(
  study: Study,
  scan: ScanRecord,
  content: StudyImage,
  image: Image,
  scanImage: Image | null,
): DisplayWindow {
  const owner = findScan(study, content.ownerId) ?? scan;
  const isOfThisFrame = owner.id === scan.id && (content.method !== null || owner.origin.frames === 1);
  return defaultWindow(image, content, owner.origin, isOfThisFrame ? scanImage : null);
}

/**
 * The window that an image is shown in. Linked scales store only the scan's, and every other image takes the same part of its
 * usual window. So they hold for a result that has been made since, whatever its peak.
 */
export function windowInView(
  study: Study,
  scan: ScanRecord,
  content: StudyImage,
  usual: DisplayWindow,
  choices: WindowChoices,
): DisplayWindow {
  const { windows, linkWindows, sharedWindow } = choices;
  const stored = (key: string): DisplayWindow | null => (windows[key]?.high > windows[key]?.low ? windows[key] : null);
  if (!showsTracer(study, content)) return stored(content.key) ?? usual;
  if (sharedWindow) return sharedWindow;
  if (!linkWindows || content.key === SCAN_KEY) return stored(content.key) ?? usual;
  const ofScan = stored(SCAN_KEY);
  return ofScan ? inProportion(ofScan, rangeWindow(scan.origin.range), usual) : usual;
}
