import { createContext, type ReactElement, type ReactNode, useContext, useEffect } from 'react';
import { comparedKeys } from '../../../core/study/sources.ts';
import type { View } from '../../../core/study/view.ts';
import { shown, useShown, useShownList } from '../study/study-store.ts';
import { type Layer, useLayers } from './use-layers.ts';

const LayerContext = createContext<readonly Layer[]>([]);

let latest: readonly Layer[] = [];

/** Loads every image that is shown or measured. The reconstruction comes first. */
export function LayerProvider({ children }: { children: ReactNode }): ReactElement {
  const layers = useLayers(useShownList(comparedKeys));
  useEffect(() => {
    latest = layers;
    return () => void (latest = []);
  }, [layers]);
  return <LayerContext value={layers}>{children}</LayerContext>;
}

export function useLayerList(): readonly Layer[] {
  return useContext(LayerContext);
}

function activeKeyOf({ layout, wipe, panes, activePane }: View): string {
  return layout === 'wipe' ? wipe.after : panes[Math.min(activePane, panes.length - 1)];
}

export function layerFor(layers: readonly Layer[], key: string): Layer {
  // A pane whose run or scan has been deleted falls back on the reconstruction.
  return layers.find(({ source }) => source.key === key) ?? layers[0];
}

/** The layer that the window's numbers belong to. */
export function useActiveLayer(): Layer {
  return layerFor(
    useLayerList(),
    useShown(({ view }) => activeKeyOf(view)),
  );
}

/** For commands, which run outside React. */
export function shownLayers(): { layers: readonly Layer[]; active: Layer } {
  return { layers: latest, active: layerFor(latest, activeKeyOf(shown().scan.view)) };
}
