import { Blend, EyeOff, Grid2x2Plus, Maximize } from 'lucide-react';
import type { ReactElement } from 'react';
import { MAX_PANES } from '../../../core/study/view.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { setView, useShown, useView } from '../../state/study/study-store.ts';
import { addPane } from '../../state/view/pane-edits.ts';
import { useViewer } from '../../state/viewer-store.ts';
import styles from './bars.module.css';

const LAYOUTS = { fit: 'Best fit', grid: 'Grid', rows: 'Rows', single: 'One pane', wipe: 'Wipe' };

export function LayoutControls(): ReactElement {
  const layout = useView('layout');
  const isSmooth = useView('smooth');
  const isFull = useShown((_, __, view) => view.panes.length >= MAX_PANES);
  const isVolume = useShown(({ origin }) => origin.grid.shape.length === 3);
  const hidesAnnotations = useViewer((viewer) => viewer.hidesAnnotations);
  return (
    <div className={styles.group}>
      <Select
        name="Layout"
        tip="How the panes are laid out"
        value={layout}
        choices={isVolume ? { ...LAYOUTS, planes: 'Three planes' } : LAYOUTS}
        onChange={(id) => setView({ layout: id })}
      />
      <Button icon={Grid2x2Plus} tip="Add a pane" disabled={isFull} onPress={() => addPane()} />
      <Button
        icon={Blend}
        name="Smooth"
        tip="Smooth between pixels. It changes no measurement."
        pressed={isSmooth}
        onPress={() => setView({ smooth: !isSmooth })}
      />
      <CommandButton id="toggle-annotations" icon={EyeOff} pressed={hidesAnnotations} />
      <CommandButton id="zoom-fit" icon={Maximize} />
    </div>
  );
}
