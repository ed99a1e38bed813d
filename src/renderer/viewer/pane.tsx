import { X } from 'lucide-react';
import { memo, type ReactElement } from 'react';
import { SERIES } from '../../core/study/series.ts';
import { Button } from '../controls/button.tsx';
import { jobFor, useJobs } from '../jobs/job-store.ts';
import { setView, shown, useShown } from '../study/study-store.ts';
import type { Layer } from '../study/use-layers.ts';
import { CursorValue } from './cursor.tsx';
import { PaneBadges } from './pane-badges.tsx';
import { closePane, setPane } from './pane-edits.ts';
import { PanePrompt } from './pane-prompt.tsx';
import { SourceSelect } from './source-select.tsx';
import { StageView } from './stage-view.tsx';
import styles from './viewer.module.css';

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
