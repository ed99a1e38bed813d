import { Redo2, RotateCcw, ScanSearch, SunMedium, Undo2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { COLOUR_MAPS } from '../../../core/display/colour-maps.ts';
import { Select } from '../../controls/inputs.tsx';
import { NumberInput } from '../../controls/number-input.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { useActiveLayer, useLayerList } from '../../state/layers/layer-context.tsx';
import { useHistory } from '../../state/study/history.ts';
import { setView, useGrid, useShown, useView } from '../../state/study/study-store.ts';
import { setWindow, shareWindow, studyWindow, windowOf } from '../../state/view/windows.ts';
import { type ToolbarTool, useViewer } from '../../state/viewer-store.ts';
import { TOOL_ICONS } from '../annotations/tool-icon.tsx';
import styles from './bars.module.css';

const MAP_LABELS = Object.entries(COLOUR_MAPS).map(([id, { label }]) => [id, label] as const);

const ANATOMY_TOOLS: readonly ToolbarTool[] = ['select', 'pan', 'window', 'ruler', 'arrow', 'text'];
const SCALES = { own: 'Own scales', linked: 'Linked scales', shared: 'One scale' };

function setScale(scale: keyof typeof SCALES): void {
  shareWindow(scale === 'shared' ? studyWindow() : null);
  setView({ linkWindows: scale !== 'own' });
}

function WindowInputs(): ReactElement {
  const layers = useLayerList();
  const layer = useActiveLayer();
  const windows = useView('windows');
  const sharedWindow = useView('sharedWindow');
  const window = layer.image && windowOf(layer, layer.image, { windows, sharedWindow });
  const input = (end: 'low' | 'high'): ReactElement => (
    <NumberInput
      name={`Window ${end}`}
      tip={`The value at the ${end} end of the colour bar of ${layer.source.label}`}
      value={window?.[end] ?? null}
      digits={4}
      isCramped
      onCommit={(value) => window && value !== null && setWindow(layer, { ...window, [end]: value }, layers)}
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
  const canUndo = useHistory(({ past }) => past.length > 0);
  const canRedo = useHistory(({ future }) => future.length > 0);
  const isAnatomy = useShown(({ role }) => role === 'anatomy');
  const isVolume = useGrid().shape.length === 3;
  const colourMap = useView('colourMap');
  const isLinked = useView('linkWindows');
  const isShared = useView('sharedWindow');
  return (
    <section className={styles.bar} aria-label="Tools">
      <div className={styles.group}>
        {(Object.keys(TOOL_ICONS) as ToolbarTool[])
          .filter((id) => (isAnatomy ? ANATOMY_TOOLS.includes(id) : id !== 'sphere' || isVolume))
          .map((id) => (
            <CommandButton key={id} id={`tool-${id}`} icon={TOOL_ICONS[id]} pressed={id === tool} />
          ))}
      </div>
      <div className={styles.group}>
        {!isAnatomy && (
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
          value={isShared ? 'shared' : isLinked ? 'linked' : 'own'}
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
