import type { DisplayWindow } from '../core/display/window.ts';
import type { Image } from '../core/image/image.ts';
import type { Placement } from '../core/overlay/placement.ts';
import type { IronContext } from '../core/measure/iron/quantification.ts';
import type { IronRow } from '../core/measure/iron/trend.ts';
import type { ScanIdentity } from '../core/study/subjects.ts';
import type { MeasuredImage } from '../core/measure/measured-image.ts';
import type { ResultRecord, ScanRecord, Study } from '../core/study/records.ts';
import type { ReportOptions } from '../core/study/report-options.ts';

export type ReportResult = Pick<ResultRecord, 'recipe' | 'outcome' | 'psnr' | 'trust' | 'appVersion'>;

/** An image as it is shown, with the scan's geometry applied. A key that starts with `residual:` is not measured, and may be on a working grid. */
export interface ReportImage extends MeasuredImage {
  /** Null for the usual one. */
  readonly window: DisplayWindow | null;
  /** Null for a scan or its truth. */
  readonly result: ReportResult | null;
  /** The file that a measured PSF came from. */
  readonly psfFileName?: string;
}

export const isResidual = ({ key }: ReportImage): boolean => key.startsWith('residual:');

export interface ReportScan {
  readonly record: Pick<ScanRecord, 'name' | 'sourceSha256' | 'origin' | 'geometry' | 'review' | 'view'> & {
    readonly number?: number;
  };
  /** The reconstruction comes first. */
  readonly images: readonly ReportImage[];
  /** What it lies over, as `record.review.overlay` says. */
  readonly anatomy?: {
    readonly name: string;
    readonly sourceSha256: string;
    readonly image: Image;
    readonly placement: Placement;
  };
  /** Where it is not the study's. */
  readonly identity?: ScanIdentity;
  readonly iron?: IronContext;
  /** The methods that could not run. */
  readonly skipped: readonly { readonly label: string; readonly reason: string }[];
}

export const isSimulated = ({ record }: ReportScan): boolean => record.origin.details.simulated === true;

/** Plain data, so that it can be handed to a worker thread. */
export interface ReportInput {
  readonly options: ReportOptions;
  /** ISO 8601. */
  readonly createdAt: string;
  readonly study: Pick<Study, 'name' | 'subject' | 'date' | 'tracer' | 'scanner' | 'tags' | 'notes'>;
  readonly scans: readonly ReportScan[];
  /** The samples of every scan and frame. */
  readonly ironRows?: readonly IronRow[];
}
