import { Play } from 'lucide-react';
import type { ReactElement } from 'react';
import { NO_BLUR_REASONS } from '../../../core/analysis/blur.ts';
import { METHOD_IDS } from '../../../core/methods/table.ts';
import { methodRef, THE_SCAN } from '../../../core/study/image-ref.ts';
import { isAnalysed } from '../../../core/study/scans.ts';
import { Button } from '../../controls/button.tsx';
import { setView, useShown } from '../../state/study/study-store.ts';
import { setMeasured } from '../../state/view/pane-edits.ts';
import styles from '../stage/viewer.module.css';

function addMethods(): void {
  const methods = METHOD_IDS.map(methodRef);
  setMeasured(methods, true);
  setView({ panes: [THE_SCAN, ...methods] });
}

/** Says why a scan has opened without the methods' panes, for as long as it has none. */
export function NoBlurNote(): ReactElement | null {
  const noBlur = useShown((scan, _, view) =>
    view.panes.length === 1 && isAnalysed(scan) ? scan.origin.noBlur : undefined,
  );
  if (!noBlur) return null;
  return (
    <div role="note" className={styles.note}>
      <p>{NO_BLUR_REASONS[noBlur]}</p>
      <Button icon={Play} tip="Run each method, show it in a pane, and measure it" onPress={addMethods}>
        Run the methods anyway
      </Button>
    </div>
  );
}
