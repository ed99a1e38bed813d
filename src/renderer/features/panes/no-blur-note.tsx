import { Play } from 'lucide-react';
import type { ReactElement } from 'react';
import { NO_BLUR_REASONS } from '../../../core/analysis/blur.ts';
import { ALL_METHOD_PANES } from '../../../core/study/view.ts';
import { Button } from '../../controls/button.tsx';
import { setView, useShown } from '../../state/study/study-store.ts';
import styles from '../stage/viewer.module.css';

/** Says why a scan has opened without the methods' panes, for as long as it has none. */
export function NoBlurNote(): ReactElement | null {
  const noBlur = useShown(({ origin, view, role }) =>
    view.panes.length === 1 && role !== 'anatomy' ? origin.noBlur : undefined,
  );
  if (!noBlur) return null;
  return (
    <div role="note" className={styles.noBlur}>
      <p>{NO_BLUR_REASONS[noBlur]}</p>
      <Button
        icon={Play}
        tip="Add a pane for each method, and run it"
        onPress={() => setView({ panes: [...ALL_METHOD_PANES] })}
      >
        Run the methods anyway
      </Button>
    </div>
  );
}
