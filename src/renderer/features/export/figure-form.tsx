import type { ReactElement, ReactNode } from 'react';
import { FIGURE_DPI, FIGURE_FORMATS, FIGURE_WIDTH_MM, type FigureOptions } from '../../../core/study/figure-options.ts';
import { imageKey, type ImageRef } from '../../../core/study/image-ref.ts';
import { measuredRefs, resolveImages } from '../../../core/study/images.ts';
import { isAnalysed } from '../../../core/study/scans.ts';
import { scanLabelOf, scansInTimeOrder } from '../../../core/study/subjects.ts';
import { shownRefs } from '../../../core/study/view.ts';
import { Button } from '../../controls/button.tsx';
import { Checkbox, Select } from '../../controls/inputs.tsx';
import { Hint, Section, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { showScan, useShown } from '../../state/study/study-store.ts';
import { setPreferences } from '../../state/workspace.ts';
import { TickList } from './tick-list.tsx';
import type { FigureState } from './use-figure-choices.ts';

const ARRANGEMENTS = [
  ['', 'Automatic'],
  ['12', 'One row'],
  ['1', 'One column'],
  ...[2, 3, 4, 5].map((count) => [String(count), `Grid of ${count} columns`] as const),
] as const;
const PLOTS = { none: 'None', profile: 'Profile plot', vessel: 'Along the vessel', trend: 'Trend over the days' };

function ImagesSection({
  figure: { options, change },
  children,
}: {
  figure: FigureState;
  children: ReactNode;
}): ReactElement {
  const images = useShown((scan, study, view) => {
    const anatomy: ImageRef[] = scan.anatomyId === null ? [] : [{ kind: 'other-scan', id: scan.anatomyId }];
    const refs = [...shownRefs(scan, view), ...measuredRefs(scan), ...options.panes, ...anatomy];
    return resolveImages(study, scan, scan.analysis.frame, refs).map(({ ref, key, label }) => ({ ref, key, label }));
  });
  return (
    <Section title="Images">
      <TickList
        name="Images"
        choices={images.map(({ key, label }) => [key, label] as const)}
        ticked={options.panes.map(imageKey)}
        onChange={(keys) => change({ panes: images.filter(({ key }) => keys.includes(key)).map(({ ref }) => ref) })}
      />
      {children}
    </Section>
  );
}

function ScansSection({ figure: { scans, change } }: { figure: FigureState }): ReactElement | null {
  const onShow = useShown(({ id }) => id);
  const choices = useShown((scan, study) =>
    scansInTimeOrder(study)
      .filter((each) => each === scan || isAnalysed(each))
      .map((each) => [each.id, scanLabelOf(study, each)] as const),
  );
  if (choices.length === 1) return null;
  const choose = (ticked: string[]): void => {
    if (ticked.length === 0) throw new Error('A figure needs a scan. Tick another one first.');
    // A figure of one scan is of the scan on show.
    if (ticked.length === 1) showScan(ticked[0]);
    change({ scans: ticked });
  };
  const onlyThis = (
    <Button tip="Untick all but the scan on show" disabled={scans.length === 1} onPress={() => choose([onShow])}>
      Only this scan
    </Button>
  );
  return (
    <Section title="Scans" actions={onlyThis}>
      <TickList name="Scans" choices={choices} ticked={scans} onChange={choose} />
    </Section>
  );
}

/** `children` stand under the list of images. */
export function FigureForm({ figure, children }: { figure: FigureState; children: ReactNode }): ReactElement {
  const { options, plots, change: onChange } = figure;
  const has = useShown((scan, study) => {
    const pictured = study.scans.filter(({ id }) => options.experiment || figure.scans.includes(id) || id === scan.id);
    return {
      overlay: pictured.some(({ anatomyId }) => anatomyId !== null),
      annotations: pictured.some(({ marks }) => marks.length > 0),
    };
  });
  const setFile = (changes: Partial<Pick<FigureOptions, 'widthMm' | 'dpi' | 'format'>>): void =>
    setPreferences({ figureFile: { widthMm: options.widthMm, dpi: options.dpi, format: options.format, ...changes } });
  return (
    <>
      {!options.experiment && <ImagesSection figure={figure}>{children}</ImagesSection>}
      {!options.experiment && <ScansSection figure={figure} />}
      <Section title="Layout">
        {!options.experiment && (
          <>
            <Setting label="Arrange">
              <Select
                name="Arrange"
                tip="How many images stand in a row"
                value={String(options.columns ?? '')}
                choices={ARRANGEMENTS}
                onChange={(count) => onChange({ columns: count ? Number(count) : null })}
              />
            </Setting>
            <Setting label="Colour bar">
              <Select
                name="Colour bar"
                tip="Images under one colour bar can be compared by their brightness"
                value={options.colourBar}
                choices={{ separate: 'One for each image', shared: 'One for all' }}
                onChange={(colourBar) => onChange({ colourBar })}
              />
            </Setting>
            {plots.length > 0 && (
              <Setting label="Plot">
                <Select
                  name="Plot"
                  tip="A plot under the images"
                  value={options.plot}
                  choices={(['none', ...plots] as const).map((plot) => [plot, PLOTS[plot]] as const)}
                  onChange={(plot) => onChange({ plot })}
                />
              </Setting>
            )}
            {options.plot === 'profile' && (
              <Checkbox
                name="Normalise"
                tip="Scale each profile to its own peak"
                value={options.normalisesPlot}
                onChange={(normalisesPlot) => setPreferences({ normalisesPlot })}
              />
            )}
          </>
        )}
        <Checkbox
          name="Panel letters"
          tip="A, B, C and so on"
          value={options.hasLetters}
          onChange={(hasLetters) => onChange({ hasLetters })}
        />
        {has.overlay && (
          <Checkbox
            name="Anatomy"
            tip="Lay the tracer over its anatomy"
            value={options.hasOverlay}
            onChange={(hasOverlay) => onChange({ hasOverlay })}
          />
        )}
        {has.annotations && (
          <Checkbox
            name="Annotations"
            tip="Lines, regions, arrows and text"
            value={options.hasAnnotations}
            onChange={(hasAnnotations) => onChange({ hasAnnotations })}
          />
        )}
      </Section>
      <Section title="File">
        <Setting label="Width">
          <NumberInput
            name="Width"
            tip="As it is to be printed"
            value={options.widthMm}
            unit="mm"
            onCommit={(widthMm) => {
              requireBetween('The width', widthMm, FIGURE_WIDTH_MM.min, FIGURE_WIDTH_MM.max);
              setFile({ widthMm: Number(widthMm) });
            }}
          />
        </Setting>
        <Hint>Most journals have columns of about 85 mm, and pages of about 180 mm.</Hint>
        <Setting label="Resolution">
          <NumberInput
            name="Resolution"
            tip="Dots per inch. In SVG and PDF it applies only to the images."
            value={options.dpi}
            unit="dpi"
            onCommit={(dpi) => {
              requireBetween('The resolution', dpi, FIGURE_DPI.min, FIGURE_DPI.max, true);
              setFile({ dpi: Number(dpi) });
            }}
          />
        </Setting>
        <Setting label="Format">
          <Select
            name="Figure format"
            tip="The text of an SVG or PDF file can be edited"
            value={options.format}
            choices={FIGURE_FORMATS}
            onChange={(format) => setFile({ format })}
          />
        </Setting>
      </Section>
    </>
  );
}
