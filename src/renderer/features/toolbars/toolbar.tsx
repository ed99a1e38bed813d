import { Redo2, RotateCcw, ScanSearch, SunMedium, Undo2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { COLOUR_MAPS } from '../../../core/display/colour-maps.ts';
import { isAnalysed } from '../../../core/study/scans.ts';
import { Select } from '../../controls/inputs.tsx';
import { NumberInput } from '../../controls/number-input.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { useActiveLayer } from '../../state/layers/use-layers.ts';
import { setView, useGrid, useShown, useStudyStore, useView } from '../../state/study/study-store.ts';
import { SCALES, scaleOf, setScale, setWindow, useWindowChoices, windowOf } from '../../state/view/windows.ts';
import { type ToolbarTool, useViewer } from '../../state/viewer-store.ts';
import { TOOL_ICONS } from '../annotations/tool-icon.tsx';
import styles from './bars.module.css';

const MAP_LABELS = Object.entries(COLOUR_MAPS).map(([id, { label }]) => [id, label] as const);

const VIEWING_TOOLS: readonly ToolbarTool[] = ['select', 'pan', 'window', 'ruler', 'arrow', 'text'];

function WindowInputs(): ReactElement {
  const layer = useActiveLayer();
  const choices = useWindowChoices();
  const window = layer.image && windowOf(layer, layer.image, choices);
  const input = (end: 'low' | 'high'): ReactElement => (
    <NumberInput
      name={`Window ${end}`}
      tip={`The value at the ${end} end of the colour bar of ${layer.content.label}`}
      value={window?.[end] ?? null}
      digits={3}
      isCramped
      onCommit={(value) => window && value !== null && setWindow(layer, { ...window, [end]: value })}
    />
  );
  return (
    <>
      <span className={styles.optional}>Window</span>
      {input('low')}
      {input('high')}
    </>
  );
}

export function Toolbar(): ReactElement {
  const tool = useViewer((viewer) => viewer.tool);
  const canUndo = useStudyStore(({ past }) => past.length > 0);
  const canRedo = useStudyStore(({ future }) => future.length > 0);
  const isMeasured = useShown(isAnalysed);
  const isVolume = useGrid().shape.length === 3;
  const colourMap = useView('colourMap');
  const scale = scaleOf(useWindowChoices());
  return (
    <section className={styles.bar} aria-label="Tools">
      <div className={styles.group}>
        {(Object.keys(TOOL_ICONS) as ToolbarTool[])
          .filter((id) => (isMeasured ? id !== 'sphere' || isVolume : VIEWING_TOOLS.includes(id)))
          .map((id) => (
            <CommandButton key={id} id={`tool-${id}`} icon={TOOL_ICONS[id]} pressed={id === tool} />
          ))}
      </div>
      <div className={styles.group}>
        {isMeasured && (
          <CommandButton id="find-vials" icon={ScanSearch}>
            Find vials
          </CommandButton>
        )}
        <CommandButton id="undo" icon={Undo2} disabled={!canUndo} />
        <CommandButton id="redo" icon={Redo2} disabled={!canRedo} />
      </div>
      <div className={styles.group}>
        <WindowInputs />
        <CommandButton id="window-auto" icon={SunMedium} />
        <CommandButton id="window-reset" icon={RotateCcw} />
        <Select
          name="Scale"
          tip="Whether each pane has its own brightness scale, all follow in proportion, or all panes and days share one"
          value={scale}
          choices={SCALES}
          onChange={setScale}
        />
      </div>
      <div className={styles.group}>
        <Select
          name="Colour map"
          tip="Colour map"
          value={colourMap}
          choices={MAP_LABELS}
          onChange={(id) => setView({ colourMap: id })}
        />
      </div>
    </section>
  );
}
