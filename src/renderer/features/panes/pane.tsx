import { X } from 'lucide-react';
import { memo, type ReactElement } from 'react';
import { SERIES } from '../../../core/study/series.ts';
import { Button } from '../../controls/button.tsx';
import { jobFor, useJobs } from '../../state/jobs/job-store.ts';
import { isUnsettled, type Layer } from '../../state/layers/use-layers.ts';
import { setView, shown, useShown } from '../../state/study/study-store.ts';
import { closePane, setPane } from '../../state/view/pane-edits.ts';
import { CursorValue } from '../stage/cursor.tsx';
import { StageView } from '../stage/stage-view.tsx';
import styles from '../stage/viewer.module.css';
import { PaneBadges } from './pane-badges.tsx';
import { PanePrompt } from './pane-prompt.tsx';
import { SourceSelect } from './source-select.tsx';

function PaneProgress({ layer: { runKey, source } }: { layer: Layer }): ReactElement | null {
  const share = useJobs(({ jobs }) => {
    const job = jobFor(jobs, runKey ?? '');
    return job && job.done / Math.max(1, job.total);
  });
  if (share === undefined) return null;
  return (
    <div className={styles.progress} style={{ width: `${100 * share}%`, background: SERIES[source.series].colour }} />
  );
}

interface PaneProps {
  index: number;
  layer: Layer;
  layers: readonly Layer[];
}

export const Pane = memo(function Pane({ index, layer, layers }: PaneProps): ReactElement {
  const isActive = useShown(({ view }) => view.activePane === index);
  const canClose = useShown(({ view }) => view.panes.length > 1 && view.layout !== 'single');
  const activate = (): void => {
    if (!isActive) setView({ activePane: index });
  };
  return (
    <section
      className={styles.pane}
      role="group"
      aria-busy={isUnsettled(layer)}
      aria-label={`${layer.source.label} pane`}
      data-active={isActive}
      onPointerDownCapture={activate}
      onFocus={activate}
    >
      <div
        className={styles.head}
        onDoubleClick={() => setView({ layout: shown().scan.view.layout === 'single' ? 'fit' : 'single' })}
      >
        <SourceSelect name={`Pane ${index + 1} shows`} source={layer.source} onChange={(key) => setPane(index, key)} />
        <span className={styles.badges}>
          <PaneBadges layer={layer} />
        </span>
        {canClose && <Button icon={X} tip="Close this pane" onPress={() => closePane(index)} />}
        <PaneProgress layer={layer} />
      </div>
      <StageView shown={[layer]} layers={layers}>
        <span className={styles.values}>
          <CursorValue layer={layer} />
        </span>
        <PanePrompt layer={layer} />
      </StageView>
    </section>
  );
});
