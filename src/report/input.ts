import type { MeasurementInput, Measurements } from '../core/analysis/measure.ts';
import type { AnalysedImage, SkippedImage } from '../core/analysis/scan-input.ts';
import type { DisplayWindow } from '../core/display/window.ts';
import type { Tracer } from '../core/experiment/tracers.ts';
import type { Image } from '../core/image/image.ts';
import type { IronRow } from '../core/measure/iron/rows.ts';
import type { Beside } from '../core/overlay/beside.ts';
import type { Placement } from '../core/overlay/placement.ts';
import type { Annotation } from '../core/study/annotations.ts';
import type { FigurePanel } from '../core/figure/grid.ts';
import type { Overlay } from '../core/study/overlay.ts';
import type { ScanRecord, Study } from '../core/study/records.ts';
import type { ReportOptions } from '../core/study/report-options.ts';
import type { ScanIdentity } from '../core/study/subjects.ts';
import type { View } from '../core/study/view.ts';

/** An image as it is shown, with the scan's geometry applied. A residual may be on a working grid. */
export interface ReportImage extends AnalysedImage {
  readonly window: DisplayWindow;
  /** The file that a measured PSF came from. */
  readonly psfFileName?: string;
  /** The file of an imported result or truth. */
  readonly file?: { readonly name: string; readonly sha256: string };
}

export const isResidual = ({ ref }: ReportImage): boolean => ref.kind === 'residual';

/** Anatomy, or an image on another grid than the scan's, that a figure shows beside the scan. */
export interface ImageBeside extends Beside, Pick<ReportImage, 'key' | 'label' | 'colour' | 'image' | 'window'> {
  readonly kind: FigurePanel['kind'];
}

export interface ReportScan {
  readonly record: Pick<
    ScanRecord,
    'id' | 'name' | 'subjectId' | 'givenHours' | 'sourceSha256' | 'origin' | 'geometry'
  >;
  readonly identity: ScanIdentity;
  /** The frame that was measured, which is also the one that is pictured. */
  readonly frame: number;
  readonly annotations: readonly Annotation[];
  /** It decides how the images are drawn, and no number. */
  readonly view: Pick<View, 'plane' | 'colourMap' | 'smooth' | 'lineId'>;
  /** What was measured. The scan is the first of its images. */
  readonly input: MeasurementInput<ReportImage>;
  readonly measurements: Measurements;
  /** The images that are shown and not measured, such as residuals. */
  readonly pictures: readonly ReportImage[];
  readonly beside: readonly ImageBeside[];
  readonly skipped: readonly SkippedImage[];
  /** The images that were to be pictured, and that it does not have. */
  readonly missing: readonly SkippedImage[];
  /** It is the scan that the window shows. */
  readonly isOnShow: boolean;
  /** What it lies over. */
  readonly anatomy?: {
    readonly name: string;
    readonly sourceSha256: string;
    readonly image: Image;
    readonly overlay: Overlay;
    readonly placement: Placement;
    readonly isOfOtherSubject: boolean;
  };
}

export const isSimulated = ({ record }: ReportScan): boolean => record.origin.details.simulated === true;

/** Plain data, so that it can be handed to a worker thread. */
export interface ReportInput {
  readonly options: ReportOptions;
  /** ISO 8601. */
  readonly createdAt: string;
  /** It names all of its scans, and not only those that are reported. */
  readonly study: Pick<Study, 'name' | 'scanner' | 'tags' | 'notes' | 'subjects'> & {
    readonly scans: readonly Pick<ScanRecord, 'name' | 'date' | 'origin'>[];
  };
  readonly scans: readonly ReportScan[];
  /** The samples of every scan and frame. */
  readonly ironRows: readonly IronRow[];
  readonly tracers: readonly Tracer[];
}
