import { X } from 'lucide-react';
import { memo, type ReactElement } from 'react';
import { planeName } from '../../../core/image/planes.ts';
import { SERIES } from '../../../core/study/series.ts';
import { panesOf } from '../../../core/study/view.ts';
import { Button } from '../../controls/button.tsx';
import { jobFor, useJobs } from '../../state/jobs/job-store.ts';
import { isUnsettled, type Layer } from '../../state/layers/use-layers.ts';
import { setView, shown, useGrid, useShown } from '../../state/study/study-store.ts';
import { closePane, setPane } from '../../state/view/pane-edits.ts';
import { CursorValue } from '../stage/cursor.tsx';
import { StageView } from '../stage/stage-view.tsx';
import styles from '../stage/viewer.module.css';
import { PaneBadges } from './pane-badges.tsx';
import { PanePrompt } from './pane-prompt.tsx';
import { ImageSelect } from './image-select.tsx';

function PaneProgress({ layer: { runKey, content } }: { layer: Layer }): ReactElement | null {
  const share = useJobs(({ jobs }) => {
    const job = jobFor(jobs, runKey ?? '');
    return job && job.done / Math.max(1, job.total);
  });
  if (share === undefined) return null;
  return (
    <div className={styles.progress} style={{ width: `${100 * share}%`, background: SERIES[content.series].colour }} />
  );
}

interface PaneProps {
  index: number;
  layer: Layer;
  /** For one of a volume's three planes, the axis that it cuts. */
  axis?: number;
  /** Columns of the grid. */
  span: number;
  widthShare: number;
}

export const Pane = memo(function Pane({ index, layer, axis, span, widthShare }: PaneProps): ReactElement {
  const isActive = useShown((_, __, view) =>
    axis === undefined ? view.activePane === index : view.plane.axis === axis,
  );
  const canClose = useShown(
    (scan, _, view) => panesOf(scan, view).length > 1 && view.layout !== 'single' && axis === undefined,
  );
  const grid = useGrid();
  const cut = axis === undefined ? undefined : { axis, name: planeName(grid, axis) };
  const activate = (): void => {
    if (!isActive && !cut) setView({ activePane: index });
  };
  return (
    <section
      className={styles.pane}
      style={{ gridColumn: `span ${span}` }}
      role="group"
      aria-busy={isUnsettled(layer)}
      aria-label={`${layer.content.label}${cut ? `, ${cut.name}` : ''} pane`}
      data-active={isActive}
      onPointerDownCapture={activate}
      onFocus={activate}
    >
      <div
        className={styles.head}
        onDoubleClick={() => setView({ layout: shown().view.layout === 'single' ? 'fit' : 'single' })}
      >
        {!axis && (
          <ImageSelect
            name={`Pane ${index + 1} shows`}
            content={layer.content}
            onChange={(ref) => setPane(index, ref)}
          />
        )}
        {cut && <span className={styles.planeName}>{cut.name}</span>}
        <span className={styles.badges}>{!axis && <PaneBadges layer={layer} />}</span>
        {canClose && <Button icon={X} tip="Close this pane" onPress={() => closePane(index)} />}
        <PaneProgress layer={layer} />
      </div>
      <StageView shown={[layer]} cut={cut} widthShare={widthShare}>
        <span className={styles.values}>
          <CursorValue layer={layer} axis={axis} />
        </span>
        <PanePrompt layer={layer} />
      </StageView>
    </section>
  );
});
