import { type ReactElement, useRef } from 'react';
import { planeGrid } from '../../../core/image/planes.ts';
import { panesOf } from '../../../core/study/view.ts';
import { useSize } from '../../controls/use-size.ts';
import { layerFor, useShownLayers } from '../../state/layers/use-layers.ts';
import { useGrid, useShown, useView } from '../../state/study/study-store.ts';
import { extentOf, perAxis } from '../../state/view/projection.ts';
import styles from '../stage/viewer.module.css';
import { arrange } from './arrangement.ts';
import { Pane } from './pane.tsx';
import { WipePane } from './wipe-pane.tsx';

export function PaneGrid(): ReactElement {
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const layers = useShownLayers();
  const layout = useView('layout');
  const panes = useShown((scan, _, view) => panesOf(scan, view));
  const activePane = useView('activePane');
  const before = useShown((_, __, view) => view.wipe.before);
  const after = useShown((_, __, view) => view.wipe.after);
  const grid = useGrid();
  const axis = useShown((_, __, view) => view.plane.axis);
  const cuts = layout === 'planes' && grid.shape.length === 3 ? [0, 1, 2] : null;
  const extents = (cuts ?? [axis]).map((each) => extentOf(planeGrid(grid, each)));
  const extent = perAxis((side) => Math.max(...extents.map((each) => each[side])));

  const active = Math.min(activePane, panes.length - 1);
  const cells =
    cuts?.map((cut) => ({ index: active, axis: cut })) ??
    (layout === 'single' ? [active] : [...panes.keys()]).map((index) => ({ index }));
  const { columns, isBeside } = arrange(layout, cells.length, extent, size);
  // The panes of a short last row share its width.
  const inLastRow = cells.length % columns || columns;
  const spanOf = (nth: number): number => (nth < cells.length - inLastRow ? inLastRow : columns);
  return (
    <div
      ref={ref}
      className={styles.grid}
      data-beside={isBeside}
      style={{ gridTemplateColumns: `repeat(${layout === 'wipe' ? 1 : columns * inLastRow}, minmax(0, 1fr))` }}
    >
      {layout === 'wipe' ? (
        <WipePane before={layerFor(layers, before)} after={layerFor(layers, after)} />
      ) : (
        cells.map((cell, nth) => (
          <Pane
            key={`${layout === 'single' ? cell.index : nth}`}
            {...cell}
            span={spanOf(nth)}
            widthShare={inLastRow / spanOf(nth)}
            layer={layerFor(layers, panes[cell.index])}
          />
        ))
      )}
    </div>
  );
}
