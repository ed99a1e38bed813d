import { useEffect, useMemo } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { type Image, withData } from '../../../core/image/image.ts';
import { imageKey, type ImageRef, THE_SCAN } from '../../../core/study/image-ref.ts';
import { measuredImagesOf, resolveImages, type StudyImage } from '../../../core/study/images.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { shownRefs, type View } from '../../../core/study/view.ts';
import { useStable } from '../../controls/use-stable.ts';
import { targetKey, useJobs } from '../jobs/job-store.ts';
import { type Loaded, useCache } from '../study/cache-store.ts';
import { loadPixels, pixelKey } from '../study/pixels.ts';
import { shown, useShown, useStudyStore } from '../study/study-store.ts';

/** An image of the study, with the keys under which its pixels and its run are found. */
interface Wanted {
  content: StudyImage;
  pixelKey: string | null;
  /** Names the run of the image's method on its frame. */
  runKey: string | null;
}

/** An image of the study with its pixels, as far as they have come. */
export interface Layer extends Wanted {
  image: Image | null;
  /** The image is a run's estimate so far, and no stored result. */
  isPreview: boolean;
  failure: string | null;
}

type Choose = (scan: ScanRecord, study: Study, view: View) => Wanted[];

export function wantedOf(study: Study, scan: ScanRecord, frame: number, images: readonly StudyImage[]): Wanted[] {
  return images.map((content) => ({
    content,
    pixelKey: content.address && pixelKey(study, content.address),
    runKey: content.method && targetKey({ study: study.id, scan: scan.id, frame, method: content.method }),
  }));
}

/** What the panes show. The scan comes first. */
const chooseShown: Choose = (scan, study, view) =>
  wantedOf(study, scan, view.frame, resolveImages(study, scan, view.frame, [THE_SCAN, ...shownRefs(scan, view)]));

const chooseMeasured: Choose = (scan, study) =>
  wantedOf(study, scan, scan.analysis.frame, measuredImagesOf(study, scan));

function layerOf(wanted: Wanted, entry: Loaded | undefined, preview: Image | undefined): Layer {
  const { grid, isResidual } = wanted.content;
  const estimate = isResidual ? undefined : preview;
  const stored = entry && 'image' in entry ? withData(grid, entry.image.data) : null;
  return {
    ...wanted,
    image: estimate ?? stored,
    isPreview: estimate !== undefined,
    failure: entry && 'failure' in entry ? entry.failure : null,
  };
}

/** Loads the chosen images. */
export function useLayers(choose: Choose): readonly Layer[] {
  const wanted = useShown(choose);
  const entries = useCache(useShallow(({ loaded }) => wanted.map((each) => loaded.get(each.pixelKey ?? ''))));
  const previews = useJobs(useShallow((jobs) => wanted.map(({ runKey }) => jobs.previews[runKey ?? ''])));
  useEffect(() => {
    const { study } = useStudyStore.getState();
    for (const { content } of wanted) if (study && content.address) void loadPixels(study, content.address);
  }, [wanted, entries]);
  return useStable(
    useMemo(() => wanted.map((each, nth) => layerOf(each, entries[nth], previews[nth])), [wanted, entries, previews]),
  );
}

export const useShownLayers = (): readonly Layer[] => useLayers(chooseShown);
export const useMeasuredLayers = (): readonly Layer[] => useLayers(chooseMeasured);

function layersNow(choose: Choose): Layer[] {
  const { scan, study, view } = shown();
  const { loaded } = useCache.getState();
  const { previews } = useJobs.getState();
  return choose(scan, study, view).map((each) =>
    layerOf(each, loaded.get(each.pixelKey ?? ''), previews[each.runKey ?? '']),
  );
}

function activeRefOf({ layout, wipe, panes, activePane }: View): ImageRef {
  return layout === 'wipe' ? wipe.after : panes[Math.min(activePane, panes.length - 1)];
}

export function layerFor(layers: readonly Layer[], ref: ImageRef): Layer {
  // A pane whose run or scan has been deleted falls back on the scan itself.
  return layers.find(({ content }) => content.key === imageKey(ref)) ?? layers[0];
}

/** The layer of the pane that was last clicked. */
export function useActiveLayer(): Layer {
  return layerFor(
    useShownLayers(),
    useShown((_, __, view) => activeRefOf(view)),
  );
}

/** These two are for commands, which run outside React. */
export function shownLayers(): { layers: readonly Layer[]; active: Layer } {
  const layers = layersNow(chooseShown);
  return { layers, active: layerFor(layers, activeRefOf(shown().view)) };
}

export const measuredLayers = (): Layer[] => layersNow(chooseMeasured);

/** It shows an estimate that is still changing, or its pixels are on their way. */
export function isUnsettled({ isPreview, image, content, failure }: Layer): boolean {
  return isPreview || (content.address !== null && !image && !failure);
}
