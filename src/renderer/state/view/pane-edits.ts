import { METHOD_IDS } from '../../../core/methods/table.ts';
import { MAX_MEASURED_IMAGES } from '../../../core/study/analysis-settings.ts';
import {
  distinctRefs,
  imageKey,
  type ImageRef,
  includesRef,
  methodRef,
  THE_SCAN,
} from '../../../core/study/image-ref.ts';
import { MAX_PANES } from '../../../core/study/view.ts';
import { editAnalysis } from '../study/editing.ts';
import { setView, shown } from '../study/study-store.ts';

const USUAL_IMAGES: readonly ImageRef[] = [
  THE_SCAN,
  ...METHOD_IDS.map(methodRef),
  { kind: 'residual', method: 'pocs' },
];

export function setPane(index: number, ref: ImageRef): void {
  setView({ panes: shown().view.panes.with(index, ref) });
}

/** Without a reference, it shows the first of the usual images that no pane does. */
export function addPane(ref?: ImageRef): void {
  const { panes, layout } = shown().view;
  const unseen = USUAL_IMAGES.find((each) => !includesRef(panes, each));
  const showsAll = !['single', 'wipe', 'planes'].includes(layout);
  setView({
    panes: [...panes, ref ?? unseen ?? THE_SCAN],
    activePane: panes.length,
    layout: showsAll ? layout : 'fit',
  });
}

export function closePane(index: number): void {
  const { panes, activePane } = shown().view;
  const left = panes.toSpliced(index, 1);
  setView({ panes: left, activePane: Math.min(activePane, left.length - 1) });
}

/** Brings an image on show, in a new pane if it has none. */
export function revealImage(ref: ImageRef): void {
  const { panes, layout, wipe } = shown().view;
  const position = panes.map(imageKey).indexOf(imageKey(ref));
  if (layout === 'wipe') setView({ wipe: { ...wipe, after: ref } });
  else if (position >= 0) setView({ activePane: position });
  else if (panes.length < MAX_PANES) addPane(ref);
  else setPane(panes.length - 1, ref);
}

/** Closes the panes of an image that is about to be deleted. */
export function hideImage(ref: ImageRef): void {
  const left = shown().view.panes.filter((other) => imageKey(other) !== imageKey(ref));
  setView({ panes: left.length > 0 ? left : [THE_SCAN], activePane: 0 });
}

/** Adds images to those that are measured, or takes them out. No pane changes. */
export function setMeasured(refs: readonly ImageRef[], isMeasured: boolean): void {
  const { images: before } = shown().scan.analysis;
  const images = isMeasured ? distinctRefs([...before, ...refs]) : before.filter((ref) => !includesRef(refs, ref));
  if (images.length > MAX_MEASURED_IMAGES)
    throw new Error(`Up to ${MAX_MEASURED_IMAGES} images are measured beside a scan. Leave some out under Vials.`);
  editAnalysis({ images });
}
