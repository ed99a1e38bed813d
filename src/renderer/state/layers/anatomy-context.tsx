import { createContext, type ReactElement, type ReactNode, useContext, useMemo } from 'react';
import type { Image } from '../../../core/image/image.ts';
import { type Placement, placementOf } from '../../../core/overlay/placement.ts';
import type { Overlay } from '../../../core/study/overlay.ts';
import { anatomyOf } from '../../../core/study/sources.ts';
import { shown, useShown, useShownList } from '../study/study-store.ts';
import { useLayers } from './use-layers.ts';

/** What the scan on show lies over. */
export interface Anatomy {
  readonly overlay: Overlay;
  readonly placement: Placement;
  /** Null until its pixels have come. */
  readonly image: Image | null;
  readonly failure: string | null;
}

const AnatomyContext = createContext<Anatomy | null>(null);

export function AnatomyProvider({ children }: { children: ReactNode }): ReactElement {
  const overlay = useShown(({ review }) => review.overlay);
  const geometries = useShownList((scan, study) => [scan.geometry, anatomyOf(study, scan)?.geometry]);
  const layer = useLayers(overlay ? [`scan:${overlay.scan}`] : []).at(0);
  const image = layer?.image ?? null;
  const failure = layer?.failure ?? null;
  const anatomy = useMemo(() => {
    const { study, scan } = shown();
    const other = anatomyOf(study, scan);
    return overlay && other ? { overlay, image, failure, placement: placementOf(scan, other, overlay) } : null;
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the geometries are all that is read of the two scans
  }, [overlay, image, failure, geometries]);
  return <AnatomyContext value={anatomy}>{children}</AnatomyContext>;
}

export function useAnatomy(): Anatomy | null {
  return useContext(AnatomyContext);
}
