import { Import, SunMedium } from 'lucide-react';
import type { ReactElement } from 'react';
import { anatomyWindow } from '../../../core/display/window.ts';
import { setRole } from '../../../core/edits/companions.ts';
import { planeThrough } from '../../../core/overlay/plane.ts';
import { findScan, isAnalysed } from '../../../core/study/scans.ts';
import { liesOverOtherSubject, OTHER_SUBJECTS_ANATOMY } from '../../../core/study/subject-doubts.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Hint, Notice, Section, Setting } from '../../controls/layout.tsx';
import { NumberInput } from '../../controls/number-input.tsx';
import { Slider } from '../../controls/slider.tsx';
import { type Anatomy, useAnatomy } from '../../state/layers/use-anatomy.ts';
import { edit, endGesture } from '../../state/study/editing.ts';
import { useShown, useView } from '../../state/study/study-store.ts';
import { chooseAndImport } from '../import/import-store.ts';
import { AlignmentSection } from './alignment-section.tsx';
import { chooseAnatomy, editOverlay, takeAnatomy } from './overlay-edits.ts';

const SHARES = [
  { key: 'opacity', label: 'Opacity', tip: 'How much the tracer hides the anatomy' },
  {
    key: 'threshold',
    label: 'Threshold',
    tip: 'Tracer below this share of its colour bar is not drawn. It changes no measurement.',
  },
] as const;

function DisplaySettings({ anatomy: { overlay, placement, image, failure } }: { anatomy: Anatomy }): ReactElement {
  const plane = useView('plane');
  const window = image && anatomyWindow(image, overlay.window);
  const setEnd = (end: 'low' | 'high', value: number | null): void => {
    if (!window || value === null) return;
    const next = { ...window, [end]: value };
    if (!(next.high > next.low)) throw new Error('The value for white must be above the one for black.');
    editOverlay({ window: next });
  };
  return (
    <>
      {failure && <Notice tone="error">{failure}</Notice>}
      {!image && !failure && <progress aria-label="Loading the anatomy" aria-busy />}
      {image && !planeThrough(image, placement, overlay.correction, plane) && (
        <Notice tone="warning">None of the anatomy lies in this plane. Choose another plane, or press Centre.</Notice>
      )}
      {SHARES.map(({ key, label, tip }) => (
        <Setting key={key} label={label}>
          <Slider
            name={label}
            tip={tip}
            range={{ min: 0, max: 1, step: 0.01 }}
            value={overlay[key]}
            onSlide={(value) => editOverlay({ [key]: value }, key)}
            onSettle={endGesture}
          />
          {Math.round(100 * overlay[key])}&nbsp;%
        </Setting>
      ))}
      <Setting label="Black, white">
        {(['low', 'high'] as const).map((end) => (
          <NumberInput
            key={end}
            name={`Anatomy window ${end}`}
            tip={`The value of the anatomy that is shown ${end === 'low' ? 'black' : 'white'}`}
            value={window?.[end] ?? null}
            digits={4}
            onCommit={(value) => setEnd(end, value)}
          />
        ))}
        <Button
          icon={SunMedium}
          tip="Choose the anatomy’s window automatically"
          onPress={() => editOverlay({ window: null })}
        />
      </Setting>
    </>
  );
}

/** Laying a scan over another changes nothing in that other, so a day that is chosen by mistake stays in its trend. */
function StillMeasuredNotice(): ReactElement | null {
  const other = useShown((scan, study) => findScan(study, scan.anatomyId));
  if (!other || !isAnalysed(other)) return null;
  return (
    <Notice>
      <p>“{other.name}” counts as a scan of tracer, so it is still sharpened, measured and reported.</p>
      <Button
        tip="Leave it out of the measurements, as a CT or a photograph is"
        onPress={() => edit((study) => setRole(study, other.id, 'anatomy'))}
      >
        Count it as anatomy
      </Button>
    </Notice>
  );
}

export function OverlayPanel(): ReactElement {
  const id = useShown((_, study) => study.id);
  const anatomy = useAnatomy();
  const isOfOtherSubject = useShown((scan, study) => liesOverOtherSubject(study, scan));
  const others = useShown((scan, { scans }) =>
    scans.filter((other) => other !== scan).map((other) => [other.id, other.name] as const),
  );
  const add = (): Promise<void> =>
    chooseAndImport({ into: id, asAnatomy: true, claim: ({ scan }) => takeAnatomy(scan) });
  const actions = (
    <Button
      icon={Import}
      name="Import anatomy…"
      tip="Add a CT or MR volume, or a PNG, JPEG or TIFF photograph, to this study"
      onPress={add}
    >
      Import…
    </Button>
  );
  return (
    <>
      <Section title="Anatomy" actions={actions}>
        {others.length > 0 && (
          <Setting label="Lay over">
            <Select
              name="Lay over"
              tip="The scan of this study that is shown in grey under the tracer"
              value={anatomy?.overlay.id ?? ''}
              choices={[['', 'Nothing'], ...others]}
              onChange={(chosen) => chooseAnatomy(chosen || null)}
            />
          </Setting>
        )}
        {isOfOtherSubject && <Notice tone="warning">{OTHER_SUBJECTS_ANATOMY}</Notice>}
        <StillMeasuredNotice />
        {anatomy ? (
          <DisplaySettings anatomy={anatomy} />
        ) : (
          <Hint>Show the tracer in colour over a CT, an MR image or a photograph.</Hint>
        )}
      </Section>
      {anatomy && <AlignmentSection anatomy={anatomy} />}
    </>
  );
}
