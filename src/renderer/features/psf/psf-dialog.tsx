import { type ReactElement, useMemo, useState } from 'react';
import { formatLength, formatValue, NO_VALUE } from '../../../core/display/numbers.ts';
import type { Plot } from '../../../core/display/plot.ts';
import { type Image, statisticsOf } from '../../../core/image/image.ts';
import type { PsfAnalysis } from '../../../core/psf/transfer.ts';
import { Chart } from '../../charts/chart.tsx';
import { SmallPicture } from '../../charts/small-picture.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Facts, Hint, Notice, Section, Setting } from '../../controls/layout.tsx';
import { useStudyStore } from '../../state/study/study-store.ts';
import { extentOf } from '../../state/view/projection.ts';
import { closeDialog } from '../../state/workspace.ts';
import styles from './psf.module.css';
import { type PsfView, usePsfAnalysis } from './use-psf-analysis.ts';

const BLUE = '#0072b2';
const ORANGE = '#c98400';
const GREY = '#555555';
const PICTURE = { width: 270, height: 170 };

function plotsOf({ unit, positions, frequencies, ...curves }: PsfAnalysis['line']): [Plot, Plot] {
  const lorentzian = { label: 'Lorentzian', colour: GREY, style: 'dashed' } as const;
  return [
    {
      xLabel: `Along the drive axis (${unit})`,
      yLabel: 'PSF',
      curves: [
        { label: 'PSF', colour: BLUE, x: positions, y: curves.psf },
        { ...lorentzian, x: positions, y: curves.lorentzian },
      ],
    },
    {
      xLabel: `Frequency (cycles per ${unit})`,
      yLabel: 'Transfer function',
      curves: [
        { label: 'Real part', colour: BLUE, x: frequencies, y: curves.real },
        { label: 'Imaginary part', colour: ORANGE, x: frequencies, y: curves.imaginary },
        { ...lorentzian, x: frequencies, y: curves.lorentzianTransfer },
      ],
    },
  ];
}

function Plane({ title, image, unit }: { title: string; image: Image; unit: string }): ReactElement {
  const [height, width] = extentOf(image);
  const scale = Math.min(PICTURE.width / width, PICTURE.height / height);
  const { min, max } = statisticsOf(image.data);
  return (
    <figure className={styles.plane}>
      <div style={PICTURE}>
        <SmallPicture
          values={image.data.map(Math.cbrt)}
          shape={image.shape}
          window={{ low: -1, high: 1 }}
          colourMap="diverging"
          size={{ width: width * scale, height: height * scale }}
        />
      </div>
      <figcaption>
        <h3>{title}</h3>
        <Hint>
          {formatValue(height, 3)} × {formatValue(width, 3)} {unit}; values {formatValue(min, 2)} to{' '}
          {formatValue(max, 2)}
        </Hint>
      </figcaption>
    </figure>
  );
}

function Analysis({ view }: { view: PsfView }): ReactElement {
  const { line, plane, fwhm, zeroPhase, description } = view;
  const [psfPlot, transferPlot] = useMemo(() => plotsOf(line), [line]);
  const widths = fwhm.map((width) => (width === null ? NO_VALUE : formatLength(width))).join(' × ');
  return (
    <>
      <Facts
        facts={[
          { label: 'PSF', value: description },
          { label: 'FWHM', value: `${widths} ${line.unit}` },
        ]}
      />
      <Notice tone={zeroPhase.holds ? 'note' : 'warning'}>{zeroPhase.sentence}</Notice>
      <div className={styles.row}>
        <Chart name="PSF" plot={psfPlot} />
        <Chart name="Transfer function" plot={transferPlot} />
      </div>
      <div className={styles.planes}>
        <Plane title="PSF" image={plane.psf} unit={line.unit} />
        <Plane title="Transfer function, real part" image={plane.real} unit={`per ${line.unit}`} />
        <Plane title="Transfer function, imaginary part" image={plane.imaginary} unit={`per ${line.unit}`} />
      </div>
      <Hint>
        The drive axis runs across. All three show the cube root, so that faint parts are seen: blue is −1, white is 0
        and red is 1.
      </Hint>
    </>
  );
}

/** Shows that a PSF leaves the Fourier phase alone, which is what POCS relies on. */
export function PsfDialog(): ReactElement {
  const scans = useStudyStore(({ study }) => study?.scans);
  const [choice, setChoice] = useState('');
  const view = usePsfAnalysis(choice || null);
  const choices = (scans ?? []).map(({ id, name }) => [id, `“${name}”, taken as a point source`] as const);
  return (
    <Dialog title="Point spread function" width={900} onClose={closeDialog}>
      <Section>
        {scans && (
          <Setting label="Show">
            <Select
              name="PSF to show"
              tip="The PSF in use, or a scan of a point source"
              value={choice}
              choices={[['', 'The PSF that Wiener and Lucy-Richardson use'], ...choices]}
              onChange={setChoice}
            />
          </Setting>
        )}
        {view === null && <progress aria-label="Transforming the PSF" />}
        {typeof view === 'string' ? <Notice tone="error">{view}</Notice> : view && <Analysis view={view} />}
      </Section>
    </Dialog>
  );
}
