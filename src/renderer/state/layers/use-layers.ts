import { useEffect, useMemo } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Image } from '../../../core/image/image.ts';
import { METHOD_IDS, runLabel } from '../../../core/methods/table.ts';
import { resolveSource, type Source } from '../../../core/study/sources.ts';
import { targetKey, useJobs } from '../jobs/job-store.ts';
import { loadPixels, pixelKey, usePixels } from '../study/pixel-store.ts';
import { shown, useShown, useShownList } from '../study/study-store.ts';

/** A source with its pixels, as far as they have come. */
export interface Layer {
  source: Source;
  /** Names the run of the source's method on this frame. */
  runKey: string | null;
  image: Image | null;
  /** The image is a run's estimate so far, and no stored result. */
  isPreview: boolean;
  failure: string | null;
}

function useSources(keys: readonly string[]): Pick<Layer, 'source' | 'runKey'>[] {
  // Moving a line or the camera changes the study many times a second, and none of that changes a source.
  const inputs = useShownList((scan, study) => [
    study.id,
    study.results,
    scan.number,
    scan.view.frame,
    keys.join(),
    ...METHOD_IDS.map((method) => runLabel({ method, parameters: scan.settings.parameters[method] })),
    ...study.scans.flatMap(({ geometry, name, role }) => [geometry, name, role]),
  ]);
  return useMemo(() => {
    const { study, scan } = shown();
    const { frame } = scan.view;
    return keys.flatMap((key) => {
      const source = resolveSource(study, scan, frame, key);
      const target = source?.method && { study: study.id, scan: scan.number, frame, method: source.method };
      return source ? { source, runKey: target ? targetKey(target) : null } : [];
    });
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `inputs` lists all that is read
  }, [inputs]);
}

/** The layers for some pane keys. A key that names something that is gone has none. */
export function useLayers(keys: readonly string[]): Layer[] {
  const id = useShown((_, study) => study.id);
  const sources = useSources(keys);
  const entries = usePixels(
    useShallow(({ loaded }) =>
      sources.map(({ source: { address, grid } }) => (address ? loaded.get(pixelKey(id, address, grid)) : undefined)),
    ),
  );
  const previews = useJobs(
    useShallow((jobs) =>
      sources.map(({ source, runKey }) => (source.isResidual ? undefined : jobs.previews[runKey ?? ''])),
    ),
  );
  useEffect(() => {
    for (const { source } of sources) if (source.address) void loadPixels(id, source.address, source.grid);
  }, [id, sources, entries]);

  return useMemo(
    () =>
      sources.map((resolved, index) => {
        const entry = entries[index];
        return {
          ...resolved,
          image: previews[index] ?? (entry && 'image' in entry ? entry.image : null),
          isPreview: previews[index] !== undefined,
          failure: entry && 'failure' in entry ? entry.failure : null,
        };
      }),
    [sources, entries, previews],
  );
}

/** It shows an estimate that is still changing, or its pixels are on their way. */
export function isUnsettled({ isPreview, image, source, failure }: Layer): boolean {
  return isPreview || (source.address !== null && !image && !failure);
}
