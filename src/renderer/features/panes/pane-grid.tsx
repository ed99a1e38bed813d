import { type ReactElement, useRef } from 'react';
import { planeGrid } from '../../../core/image/planes.ts';
import { useSize } from '../../controls/use-size.ts';
import { layerFor, useLayerList } from '../../state/layers/layer-context.tsx';
import { useGrid, useShown, useView } from '../../state/study/study-store.ts';
import { extentOf } from '../../state/view/projection.ts';
import styles from '../stage/viewer.module.css';
import { arrange } from './arrangement.ts';
import { Pane } from './pane.tsx';
import { WipePane } from './wipe-pane.tsx';

export function PaneGrid(): ReactElement {
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const layers = useLayerList();
  const [layout, panes, activePane] = [useView('layout'), useView('panes'), useView('activePane')];
  const [before, after] = [useShown(({ view }) => view.wipe.before), useShown(({ view }) => view.wipe.after)];
  const extent = extentOf(
    planeGrid(
      useGrid(),
      useShown(({ view }) => view.plane.axis),
    ),
  );

  const indices = layout === 'single' ? [Math.min(activePane, panes.length - 1)] : panes.map((_, index) => index);
  const { columns, isBeside } = arrange(layout, indices.length, extent, size);
  return (
    <div
      ref={ref}
      className={styles.grid}
      data-beside={isBeside}
      style={{ gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))` }}
    >
      {layout === 'wipe' ? (
        <WipePane before={layerFor(layers, before)} after={layerFor(layers, after)} layers={layers} />
      ) : (
        indices.map((index) => (
          <Pane key={index} index={index} layer={layerFor(layers, panes[index])} layers={layers} />
        ))
      )}
    </div>
  );
}
