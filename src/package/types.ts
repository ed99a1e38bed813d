// These types are offered for ever, so they name nothing of the modules behind them.

/** A place in pixels, counted from 0: `[row, column]`, or `[slice, row, column]` in a volume. */
export type Place = readonly number[];

export type Method = 'wiener' | 'lucy-richardson' | 'pocs' | 'auto';

/** What a file does not say about its scan. Each is as the command-line option of that name. */
export interface ReadOptions {
  /** One step for each axis. */
  readonly spacingMm?: readonly number[];
  /** Which array, channel or DICOM series to read where there are several. */
  readonly variable?: string;
  readonly transpose?: boolean;
  /** `slice`, `row` or `column`, or the axis's name or index. */
  readonly driveAxis?: string | number;
  /** An axis of a 3-D array that is time. */
  readonly timeAxis?: string | number;
}

/** A scan. `readScan` gives one, and a program can make its own from `frames` and `shape`. */
export interface Scan {
  /** The values of each time frame, in row-major order. */
  readonly frames: readonly Float32Array[];
  /** `[rows, columns]` or `[slices, rows, columns]`. */
  readonly shape: readonly number[];
  /** Without it, lengths are in pixels. */
  readonly spacingMm?: readonly number[] | null;
  /** The index of the axis along which the drive field swept. It is assumed to be the last if this is left out. */
  readonly driveAxis?: number;
  readonly name?: string;
  readonly subject?: string;
  /** YYYY-MM-DD. */
  readonly date?: string;
  /** HH:MM:SS, with the offset from UTC where that is known, as in 14:30:00+02:00. */
  readonly time?: string;
  readonly tracer?: string;
  /** Whatever was assumed, converted or left out in reading it. */
  readonly notices?: readonly string[];
  /** All else that the file said. It is for `analyseStudy` alone, and its form may change. */
  readonly header?: unknown;
}

/** A scan, with what is to be measured in it. */
export interface ScanToAnalyse extends Scan {
  /** The frame whose widths are measured. It is the brightest if this is left out. */
  readonly frame?: number;
  /** Profile lines, whose ends lie in one slice. A scan with no lines, samples or standards gets lines through its vials. */
  readonly lines?: readonly { readonly from: Place; readonly to: Place }[];
  /** Samples of one name are one region, which is followed through its subject's scans. */
  readonly samples?: readonly { readonly name: string; readonly at: Place }[];
  readonly standards?: readonly { readonly at: Place; readonly ironUg: number }[];
  /** Results of other software, by name. Each is on the scan's pixels. */
  readonly results?: Readonly<Record<string, Scan>>;
  readonly truth?: Scan;
}

export interface Study {
  readonly scans: readonly ScanToAnalyse[];
  /** The methods to run on every scan. If this is left out, all are run on each blurred scan that has a line or a truth. */
  readonly methods?: readonly Method[];
  /** Whether each method is run many times more, to give its widths their uncertainty. It is false if left out. */
  readonly resampling?: boolean;
  readonly ironPgPerCell?: number;
}

export interface Warning {
  /** A word that a program can test. The message's wording may change. */
  readonly kind: string;
  readonly message: string;
}

export interface VialWidth {
  /** It is the same in every image of a scan. */
  readonly number: number;
  /** The index of its line. */
  readonly line: number;
  /** It is in the scan's `unit`, and null unless `status` is `ok`. */
  readonly fwhm: number | null;
  /** One standard deviation. */
  readonly uncertainty: number | null;
  /** `ok`, `truncated`, `merged`, `split` or `not seen`. */
  readonly status: string;
  readonly warnings: readonly Warning[];
}

export interface ImageAnalysis {
  /** `reconstruction`, a method, or the name of a given result. */
  readonly name: string;
  /** Its values, on the scan's pixels. */
  readonly data: Float32Array;
  readonly vials: readonly VialWidth[];
  /** They are null without a truth. */
  readonly scores: { readonly psnrDb: number; readonly ssim: number | null; readonly nrmse: number } | null;
  /** What the trust check found, and what is doubtful about the PSF. */
  readonly warnings: readonly Warning[];
}

export interface ScanAnalysis {
  readonly name: string;
  readonly frame: number;
  /** `mm`, or `px` for a scan with no spacing. */
  readonly unit: string;
  readonly images: readonly ImageAnalysis[];
  /** The methods that were not run, or could not be. */
  readonly skipped: readonly { readonly name: string; readonly reason: string }[];
}

/** One sample in one frame of one scan. */
export interface IronReading {
  /** The index of its scan in the study. */
  readonly scan: number;
  readonly frame: number;
  readonly sample: string;
  /** Calendar days since its subject's first scan. */
  readonly day: number | null;
  /** The time since that scan, where both have a time of day. */
  readonly hours: number | null;
  /** From the scan's first frame to this one, where the frames are timed. */
  readonly seconds: number | null;
  readonly signal: number | null;
  /** It is null without standards, and below the detection limit. */
  readonly ironUg: number | null;
  readonly uncertaintyUg: number | null;
  readonly detectionLimitUg: number | null;
  readonly belowLimit: boolean;
  readonly cells: number | null;
  readonly percentOfFirst: number | null;
  readonly warnings: readonly Warning[];
}

export interface StudyAnalysis {
  /** They are in the order in which they were given. */
  readonly scans: readonly ScanAnalysis[];
  readonly iron: readonly IronReading[];
}
