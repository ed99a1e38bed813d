import { useRef, type ReactElement } from 'react';
import { planeGrid } from '../../core/planes.ts';
import { useSize, type Size } from '../controls/use-size.ts';
import { layerFor, useLayerList } from '../study/layer-context.tsx';
import { useGrid, useShown, useView } from '../study/study-store.ts';
import { Pane } from './pane.tsx';
import { extentOf, fittedScale, type Spot } from './projection.ts';
import styles from './viewer.module.css';
import { WipePane } from './wipe-pane.tsx';

const HEAD_HEIGHT = 24;
/** Narrower than this, a pane has no room for its title and its legend. */
const MIN_PANE_WIDTH = 200;

/** The number of columns that shows the image largest. A long, thin scan gets one, and so lies in rows. */
export function bestColumns(count: number, extent: Spot, { width, height }: Size): number {
  const scaleWith = (columns: number): number =>
    fittedScale(extent, { width: width / columns, height: height / Math.ceil(count / columns) - HEAD_HEIGHT });
  const candidates = Array.from({ length: count }, (_, index) => index + 1);
  return candidates
    .filter((columns) => columns === 1 || width / columns >= MIN_PANE_WIDTH)
    .reduce((best, columns) => (scaleWith(columns) > scaleWith(best) ? columns : best));
}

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
  const count = indices.length;
  const columns = {
    fit: bestColumns(count, extent, size),
    grid: Math.ceil(Math.sqrt(count)),
    rows: 1,
    single: 1,
    wipe: 1,
  };
  return (
    <div
      ref={ref}
      className={styles.grid}
      style={{ gridTemplateColumns: `repeat(${columns[layout]}, minmax(0, 1fr))` }}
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
