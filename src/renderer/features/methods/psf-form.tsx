import { ChartSpline } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { type MethodId, METHODS } from '../../../core/methods/table.ts';
import { describePsf } from '../../../core/psf/describe.ts';
import {
  ASSUMED_DIAMETER_NM,
  ASSUMED_GRADIENT_T_PER_M,
  type ScannerPsf,
  scannerPsfSchema,
} from '../../../core/psf/source.ts';
import { sameGeometry } from '../../../core/study/geometry.ts';
import { recipeOf } from '../../../core/study/recipe.ts';
import type { Settings } from '../../../core/study/records.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Hint, Notice, Row, Section, Setting } from '../../controls/layout.tsx';
import { NumberInput } from '../../controls/number-input.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { editSettings } from '../../state/study/editing.ts';
import { shown, useGrid, useShown } from '../../state/study/study-store.ts';
import { chooseMeasured, choosePsf, usePsfChoices } from './psf-choice.ts';

function setScanner(changes: Partial<ScannerPsf>): void {
  const parsed = scannerPsfSchema.safeParse({ ...shown().scan.settings.scanner, ...changes });
  if (!parsed.success) throw new Error(parsed.error.issues[0].message);
  // Whoever gives a diameter wants the scanner's model.
  editSettings({ scanner: parsed.data, ...(changes.diameterNm ? { otherPsf: null } : {}) });
}

/** The gradients count once both that matter are given, so that neither is silently assumed. */
function GradientInputs({ gradients, isVolume }: { gradients: number[] | null; isVolume: boolean }): ReactElement {
  const [draft, setDraft] = useState<(number | null)[] | null>(null);
  const [x, y, z] = draft ?? [
    gradients?.[0] ?? null,
    gradients?.length === 3 ? gradients[1] : null,
    gradients?.at(-1) ?? null,
  ];
  const commit = (next: (number | null)[]): void => {
    const isPartial = next.some((size) => size !== null) && (next[0] === null || next[2] === null);
    if (!isPartial)
      setScanner({
        gradientTPerM: next[0] === null ? null : next.flatMap((size) => (size === null ? [] : Math.abs(size))),
      });
    setDraft(isPartial ? next : null);
  };
  const [assumedX, assumedZ] = ASSUMED_GRADIENT_T_PER_M;
  return (
    <Setting label="Gradients">
      <NumberInput
        name="Gradient across"
        tip={`GX, across the drive axis. Empty assumes ${assumedX}.`}
        value={x}
        whenEmpty="GX"
        onCommit={(size) => commit([size, y, z])}
      />
      {isVolume && (
        <NumberInput
          name="Gradient through"
          tip="GY, along the third axis. Empty follows from the other two."
          value={y}
          whenEmpty="GY"
          onCommit={(size) => commit([x, size, z])}
        />
      )}
      <NumberInput
        name="Gradient along"
        tip={`GZ, along the drive axis. Empty assumes ${assumedZ}.`}
        value={z}
        whenEmpty="GZ"
        unit="T/m"
        onCommit={(size) => commit([x, y, size])}
      />
      {draft && <Hint>They take effect once GX and GZ are both filled.</Hint>}
    </Setting>
  );
}

function MeasuredState({ psf }: { psf: Extract<Settings['otherPsf'], { kind: 'measured' }> }): ReactElement | null {
  const geometry = useShown((_, { scans }) => scans.find(({ id }) => id === psf.scan)?.geometry);
  if (!geometry || sameGeometry(geometry, psf.geometry)) return null;
  return (
    <>
      <Notice tone="warning">
        That scan’s spacing or layout has changed. It is still used as it was when you chose it.
      </Notice>
      <Row>
        <Button tip="Run again with the PSF as it now lies" onPress={() => chooseMeasured(psf.scan)}>
          Use it as it is now
        </Button>
      </Row>
    </>
  );
}

/** Where a method's PSF comes from. */
export function PsfForm({ method }: { method: MethodId }): ReactElement {
  const grid = useGrid();
  const scanner = useShown(({ settings }) => settings.scanner);
  const other = useShown(({ settings }) => settings.otherPsf);
  const isBlind = useShown(
    (scan) => other?.kind === 'blind' || !METHODS[method].needsPsf(recipeOf(scan, method).parameters),
  );
  const choices = usePsfChoices();
  const chosen = isBlind ? 'blind' : other?.kind === 'measured' ? other.scan : (other?.kind ?? 'scanner');
  const model = other?.kind === 'fitted' ? other : scanner;
  const described = chosen === model.kind ? describePsf(model, grid) : null;
  return (
    <Section title="Point spread function" actions={<CommandButton id="psf-view" icon={ChartSpline} />}>
      <Setting label="Source">
        <Select
          name="PSF source"
          tip="Where the PSF comes from"
          value={chosen}
          choices={choices}
          onChange={(choice) => choosePsf(choice, method)}
        />
      </Setting>
      {(isBlind || !other) && <GradientInputs gradients={scanner.gradientTPerM} isVolume={grid.shape.length === 3} />}
      {isBlind && !scanner.gradientTPerM && (
        <Hint>Gradients are optional. With them and a spacing, Auto also gives the particles’ diameter.</Hint>
      )}
      {(isBlind ? !METHODS[method].fitsPsf : !other) && (
        <Setting label="Particle diameter">
          <NumberInput
            name="Particle diameter"
            tip="The tracer’s effective core diameter"
            value={scanner.diameterNm}
            whenEmpty={isBlind ? 'fitted' : `${ASSUMED_DIAMETER_NM}, assumed`}
            unit="nm"
            onCommit={(diameterNm) => setScanner({ diameterNm })}
          />
        </Setting>
      )}
      {described?.assumed && <Notice tone="warning">{described.description}</Notice>}
      {chosen === 'fitted' && <Hint>{described?.description}</Hint>}
      {!isBlind && other?.kind === 'measured' && <MeasuredState psf={other} />}
    </Section>
  );
}
