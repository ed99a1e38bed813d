import { ChartSpline } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { describePsf } from '../../core/psf/describe.ts';
import {
  ASSUMED_DIAMETER_NM,
  ASSUMED_GRADIENT_T_PER_M,
  scannerPsfSchema,
  type ScannerPsf,
} from '../../core/psf/source.ts';
import { sameGeometry } from '../../core/study/geometry.ts';
import type { Settings } from '../../core/study/records.ts';
import { attempt } from '../app/messages.ts';
import { CommandButton } from '../app/command-button.tsx';
import { Button } from '../controls/button.tsx';
import { Select } from '../controls/inputs.tsx';
import { Hint, Notice, Row, Section, Setting } from '../controls/layout.tsx';
import { NumberInput } from '../controls/number-input.tsx';
import { chooseAndImport } from '../import/import-store.ts';
import { editSettings, editStudy, shown, useGrid, useShown, useShownList } from '../study/study-store.ts';

function setScanner(changes: Partial<ScannerPsf>): void {
  const parsed = scannerPsfSchema.safeParse({ ...shown().scan.settings.scanner, ...changes });
  if (!parsed.success) throw new Error(parsed.error.issues[0].message);
  editSettings({ scanner: parsed.data });
}

function chooseMeasured(number: number): void {
  const { study, scan } = shown();
  const measured = study.scans.find((other) => other.number === number);
  if (!measured || measured === scan)
    throw new Error('A scan cannot be its own PSF. Choose an image of a point source.');
  editSettings({ otherPsf: { kind: 'measured', scan: number, geometry: measured.geometry } });
  // An import makes its scan the study's active one.
  editStudy({ activeScan: scan.number });
}

function choose(choice: string): void {
  const into = shown().study.id;
  if (choice === 'scanner') editSettings({ otherPsf: null });
  else if (choice === 'import') attempt(() => chooseAndImport({ into, claim: ({ scan }) => chooseMeasured(scan) }));
  else if (choice !== 'fitted') chooseMeasured(Number(choice));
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
  const geometry = useShown((_, { scans }) => scans.find(({ number }) => number === psf.scan)?.geometry);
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

/** The PSF that Wiener and Lucy-Richardson share. Auto takes only the gradients from it. */
export function PsfForm({ gradientsOnly }: { gradientsOnly: boolean }): ReactElement {
  const grid = useGrid();
  const [scanner, other] = useShownList(({ settings }) => [settings.scanner, settings.otherPsf] as const);
  const scans = useShownList((scan, study) => study.scans.filter((each) => each !== scan));
  const gradients = <GradientInputs gradients={scanner.gradientTPerM} isVolume={grid.shape.length === 3} />;
  if (gradientsOnly) {
    return (
      <Section>
        {gradients}
        {!scanner.gradientTPerM && (
          <Hint>Optional. With them and a spacing, it also gives the particles’ diameter.</Hint>
        )}
      </Section>
    );
  }
  const choices: [string, string][] = [
    ['scanner', 'Scanner model'],
    ...(other?.kind === 'fitted' ? [['fitted', 'Fitted by Auto'] as [string, string]] : []),
    ...scans.map(({ number, name }): [string, string] => [String(number), `Measured: ${name}`]),
    ['import', 'Measured, from a file…'],
  ];
  const chosen = other?.kind === 'measured' ? String(other.scan) : (other?.kind ?? 'scanner');
  const described = other?.kind === 'measured' ? null : describePsf(other ?? scanner, grid);
  return (
    <Section title="Point spread function" actions={<CommandButton id="psf-view" icon={ChartSpline} />}>
      <Setting label="Source">
        <Select name="PSF source" tip="Where the PSF comes from" value={chosen} choices={choices} onChange={choose} />
      </Setting>
      {!other && gradients}
      {!other && (
        <Setting label="Particle diameter">
          <NumberInput
            name="Particle diameter"
            tip="The tracer’s effective core diameter"
            value={scanner.diameterNm}
            whenEmpty={`${ASSUMED_DIAMETER_NM}, assumed`}
            unit="nm"
            onCommit={(diameterNm) => setScanner({ diameterNm })}
          />
        </Setting>
      )}
      {described?.assumed && <Notice tone="warning">{described.description}</Notice>}
      {other?.kind === 'fitted' && <Hint>{described?.description}</Hint>}
      {other?.kind === 'measured' && <MeasuredState psf={other} />}
    </Section>
  );
}
