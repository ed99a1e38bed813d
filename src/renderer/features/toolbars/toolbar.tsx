import { Link, Redo2, RotateCcw, ScanSearch, SunMedium, Undo2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { COLOUR_MAPS } from '../../../core/display/colour-maps.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { NumberInput } from '../../controls/number-input.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { useActiveLayer, useLayerList } from '../../state/layers/layer-context.tsx';
import { useHistory } from '../../state/study/history.ts';
import { setView, useView } from '../../state/study/study-store.ts';
import { setWindow, windowOf } from '../../state/view/windows.ts';
import { type ToolbarTool, useViewer } from '../../state/viewer-store.ts';
import { TOOL_ICONS } from '../annotations/tool-icon.tsx';
import styles from './bars.module.css';

const MAP_LABELS = Object.entries(COLOUR_MAPS).map(([id, { label }]) => [id, label] as const);

function WindowInputs(): ReactElement {
  const [layers, layer, windows] = [useLayerList(), useActiveLayer(), useView('windows')];
  const window = layer.image && windowOf(layer, layer.image, windows);
  const input = (end: 'low' | 'high'): ReactElement => (
    <NumberInput
      name={`Window ${end}`}
      tip={`The ${end} end of the window of ${layer.source.label}`}
      value={window?.[end] ?? null}
      digits={4}
      isCramped
      onCommit={(value) => window && value !== null && setWindow(layer, { ...window, [end]: value }, layers)}
    />
  );
  return (
    <>
      <span>Window</span>
      {input('low')}
      {input('high')}
    </>
  );
}

export function Toolbar(): ReactElement {
  const tool = useViewer((viewer) => viewer.tool);
  const [canUndo, canRedo] = [useHistory(({ past }) => past.length > 0), useHistory(({ future }) => future.length > 0)];
  const [colourMap, isLinked] = [useView('colourMap'), useView('linkWindows')];
  return (
    <section className={styles.bar} aria-label="Tools">
      <div className={styles.group}>
        {(Object.keys(TOOL_ICONS) as ToolbarTool[]).map((id) => (
          <CommandButton key={id} id={`tool-${id}`} icon={TOOL_ICONS[id]} pressed={id === tool} />
        ))}
      </div>
      <div className={styles.group}>
        <CommandButton id="find-vials" icon={ScanSearch}>
          Find vials
        </CommandButton>
        <CommandButton id="undo" icon={Undo2} disabled={!canUndo} />
        <CommandButton id="redo" icon={Redo2} disabled={!canRedo} />
      </div>
      <div className={styles.group}>
        <WindowInputs />
        <CommandButton id="window-auto" icon={SunMedium} />
        <CommandButton id="window-reset" icon={RotateCcw} />
        <Button
          icon={Link}
          name="Link the windows"
          tip="Link the windows: every pane shows the same part of its own range"
          pressed={isLinked}
          onPress={() => setView({ linkWindows: !isLinked })}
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
