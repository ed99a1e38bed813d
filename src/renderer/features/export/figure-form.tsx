import type { ReactElement, ReactNode } from 'react';
import { FIGURE_DPI, FIGURE_FORMATS, FIGURE_WIDTH_MM, type FigureOptions } from '../../../core/study/figure-options.ts';
import { includesRef } from '../../../core/study/image-ref.ts';
import type { StudyImage } from '../../../core/study/images.ts';
import { Checkbox, Select } from '../../controls/inputs.tsx';
import { Hint, Section, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';

interface FormProps {
  options: FigureOptions;
  /** The images that are shown or measured. */
  images: readonly StudyImage[];
  /** What the open scan has to offer. */
  has: { overlay: boolean; annotations: boolean; profile: boolean; trend: boolean };
  onChange: (changes: Partial<FigureOptions>) => void;
  children: ReactNode;
}

const ARRANGEMENTS = [
  ['', 'Automatic'],
  ['12', 'One row'],
  ['1', 'One column'],
  ...[2, 3, 4, 5].map((count) => [String(count), `Grid of ${count} columns`] as const),
] as const;
const PLOTS = { profile: 'Profile plot', trend: 'Trend over the days' };

export function FigureForm({ options, images, has, onChange, children }: FormProps): ReactElement {
  const toggle = (key: string, isOn: boolean): void =>
    onChange({
      panes: images
        .filter((image) => (image.key === key ? isOn : includesRef(options.panes, image.ref)))
        .map(({ ref }) => ref),
    });
  const plots = (['profile', 'trend'] as const).filter((plot) => has[plot]).map((plot) => [plot, PLOTS[plot]] as const);
  return (
    <>
      {!options.experiment && (
        <Section title="Images">
          {images.map(({ ref, key, label }) => (
            <Checkbox
              key={key}
              name={label}
              tip="Show it in the figure"
              value={includesRef(options.panes, ref)}
              onChange={(isOn) => toggle(key, isOn)}
            />
          ))}
          {children}
        </Section>
      )}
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
                  choices={[['none', 'None'], ...plots]}
                  onChange={(plot) => onChange({ plot })}
                />
              </Setting>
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
              onChange({ widthMm: Number(widthMm) });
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
              onChange({ dpi: Number(dpi) });
            }}
          />
        </Setting>
        <Setting label="Format">
          <Select
            name="Figure format"
            tip="The text of an SVG or PDF file can be edited"
            value={options.format}
            choices={FIGURE_FORMATS}
            onChange={(format) => onChange({ format })}
          />
        </Setting>
      </Section>
    </>
  );
}
