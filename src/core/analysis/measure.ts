import type { Quantification } from '../measure/iron/quantification.ts';
import { type IronContext, quantify } from '../measure/iron/quantify.ts';
import { type FrameToRead, readRegions } from '../measure/iron/read-regions.ts';
import type { MeasuredImage } from '../measure/measured-image.ts';
import { numberVials } from '../measure/vials/numbering.ts';
import { measureStenosis, type Stenosis } from '../measure/vials/stenosis.ts';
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
  /** It is null for a scan with no regions. */
  readonly iron: { readonly frame: FrameToRead; readonly context: IronContext } | null;
}

/** Every number that a scan's marks give. */
export interface Measurements {
  readonly lines: readonly VialTable[];
  readonly stenosis: Stenosis | null;
  readonly quantification: Quantification | null;
}

export const NO_MEASUREMENTS: Measurements = { lines: [], stenosis: null, quantification: null };

/** An earlier measurement. Whatever was measured from the very same parts is taken from it, so that a drag stays smooth. */
export interface EarlierMeasurement {
  readonly input: MeasurementInput;
  readonly measurements: Measurements;
}

/** The per-scan step of the analysis. */
export function measureScan(input: MeasurementInput, earlier?: EarlierMeasurement): Measurements {
  const { images, widthSettings, iron } = input;
  if (images.length === 0) return NO_MEASUREMENTS;
  const isAlike = earlier?.input.images === images && earlier.input.widthSettings === widthSettings;
  const known = isAlike ? earlier.measurements.lines : [];
  const tables = input.lines.map(
    (line) => known.find((table) => table.line === line) ?? measureLine(images, line, widthSettings),
  );
  const lines = isAlike && earlier.input.lines === input.lines ? known : numberVials(tables, images[0].image);
  const knownIron = earlier?.input.iron === iron ? earlier.measurements.quantification : null;
  return {
    lines,
    stenosis: measureStenosis(lines, input.stenosis),
    quantification: iron && (knownIron ?? quantify(readRegions(iron.frame), iron.context)),
  };
}
