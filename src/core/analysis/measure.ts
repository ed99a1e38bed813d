import type { Quantification } from '../measure/iron/quantification.ts';
import { type IronContext, quantify } from '../measure/iron/quantify.ts';
import { type FrameToRead, readRegions } from '../measure/iron/read-regions.ts';
import type { MeasuredImage } from '../measure/measured-image.ts';
import { numberVials } from '../measure/vials/numbering.ts';
import type { GradedVessel } from '../measure/vessel/vessel-text.ts';
import { showsOnlyVessels } from '../measure/vials/find-vials.ts';
import type { SourceSizes } from '../measure/vials/size.ts';
import { withSizes } from '../measure/vials/vial-sizes.ts';
import { measureWidthRatio, type WidthRatio } from '../measure/vials/width-ratio.ts';
import { measureLine, type VialTable } from '../measure/vials/vial-table.ts';
import type { AnalysisSettings, WidthSettings } from '../study/analysis-settings.ts';
import type { ProfileLine } from '../study/annotations.ts';

/** All that decides the numbers of one frame of one scan. It is plain data, so that it can be handed to a worker thread. */
export interface MeasurementInput<I extends MeasuredImage = MeasuredImage> {
  /** The scan comes first. There are none until its pixels have come. */
  readonly images: readonly I[];
  readonly lines: readonly ProfileLine[];
  readonly widthSettings: WidthSettings;
  readonly stenosis: AnalysisSettings['stenosis'];
  /** The user has said that the scan shows a vessel. */
  readonly isOfVessel: boolean;
  /** These two hold what has been fitted so far. */
  readonly sizes: SourceSizes | null;
  readonly vessels: readonly GradedVessel[];
  /** It is null for a scan with no regions. */
  readonly iron: { readonly frame: FrameToRead; readonly context: IronContext } | null;
}

/** Every number that a scan's marks give. */
export interface Measurements {
  readonly lines: readonly VialTable[];
  readonly widthRatio: WidthRatio | null;
  readonly vessels: readonly GradedVessel[];
  readonly quantification: Quantification | null;
}

export const NO_MEASUREMENTS: Measurements = { lines: [], widthRatio: null, vessels: [], quantification: null };

/** An earlier measurement. Whatever was measured from the very same parts is taken from it, so that a drag stays smooth. */
export interface EarlierMeasurement {
  readonly input: MeasurementInput;
  readonly measurements: Measurements;
}

function measureLines(
  { images, lines, widthSettings, isOfVessel, sizes }: MeasurementInput,
  known: readonly VialTable[],
): VialTable[] {
  if (lines.length === 0) return [];
  const { image } = images[0];
  const noun = isOfVessel || showsOnlyVessels(image) ? 'Peak' : 'Vial';
  const tables = lines.map(
    (line) => known.find((table) => table.line === line) ?? measureLine(images, line, widthSettings, noun),
  );
  const numbered = numberVials(tables, image);
  return sizes && noun === 'Vial' ? withSizes(numbered, sizes, image) : numbered;
}

/** The per-scan step of the analysis. */
export function measureScan(input: MeasurementInput, earlier?: EarlierMeasurement): Measurements {
  const { images, iron } = input;
  if (images.length === 0) return NO_MEASUREMENTS;
  const alikeKeys = ['images', 'widthSettings', 'isOfVessel', 'sizes'] as const;
  const isAlike = earlier !== undefined && alikeKeys.every((key) => earlier.input[key] === input[key]);
  const known = isAlike ? earlier.measurements.lines : [];
  const lines = isAlike && earlier.input.lines === input.lines ? known : measureLines(input, known);
  const knownIron = earlier?.input.iron === iron ? earlier.measurements.quantification : null;
  return {
    lines,
    widthRatio: measureWidthRatio(lines, input.stenosis),
    vessels: input.vessels,
    quantification: iron && (knownIron ?? quantify(readRegions(iron.frame), iron.context)),
  };
}
