import { dirname, join } from 'node:path';
import { withBlurJudged } from '../../../core/analysis/blur.ts';
import { InputError } from '../../../core/errors.ts';
import { formatForFileName } from '../../../core/export-formats.ts';
import { detailsOfFrame } from '../../../core/scan.ts';
import { sameGeometry } from '../../../core/study/geometry.ts';
import { newScanOf, splitScan, type NewScan } from '../../../core/study/new-scan.ts';
import { doubtsIn, doubtWarning } from '../../../core/study/subject-doubts.ts';
import { startOf } from '../../../formats/io/contents.ts';
import { singleLine } from '../../../formats/io/messages.ts';
import { isDicom } from '../../../formats/io/signatures.ts';
import type { SourceFile } from '../../../formats/io/source.ts';
import { findAxis, frameIndexOf, geometryFor } from '../../../formats/read-path.ts';
import type { ServiceContext } from '../../../main/services/context.ts';
import { importFiles, type ImportOutcome } from '../../../main/services/import.ts';
import { readScan } from '../../../main/store/scans.ts';
import { readStudy } from '../../../main/store/studies.ts';
import { readSources, type InputOptions } from '../../input.ts';
import { aboutFile, printJson, printNotice, printWarning } from '../../output.ts';
import { reportFailure } from '../../program.ts';

export interface ImportFlags extends InputOptions {
  json?: boolean;
  into?: number;
  anatomy?: boolean;
}

/** The chosen frame alone, if one was chosen, and laid out as the options say. */
function adapt(scan: NewScan, options: InputOptions): NewScan {
  const { name, sourceSha256, origin } = scan;
  const frame = frameIndexOf(scan.frames, options.frame ?? 0);
  const geometry = geometryFor(origin.grid, options);
  if (options.frame === undefined || scan.frames.length === 1) return { ...scan, geometry };
  const { fileName, format, variable, madeWith, splitAxis } = origin;
  const details = detailsOfFrame(origin.details, frame);
  const notices = [...origin.notices, `This is frame ${frame} of the file's ${origin.frames}.`];
  const provenance = {
    name: `${name} (frame ${frame})`,
    sourceSha256,
    fileName,
    format,
    variable,
    madeWith,
    splitAxis,
    splitIndex: splitAxis === undefined ? undefined : frame,
  };
  return { ...withBlurJudged(newScanOf({ frames: [scan.frames[frame]], details, notices }, provenance)), geometry };
}

function split(scan: NewScan, { timeAxis, scanAxis, frame }: InputOptions): NewScan[] {
  const name = timeAxis ?? scanAxis;
  const [volume] = scan.frames;
  if (name === undefined) return [scan];
  return splitScan(
    scan,
    volume,
    findAxis(name, volume),
    timeAxis === undefined && frame === undefined ? 'scans' : 'time',
  ).map(withBlurJudged);
}

/** The path of one file or series below a folder. A source's name starts with that folder's own. */
function pathWithin(folder: string, files: SourceFile[]): string {
  const name = files.length > 1 ? dirname(files[0].name) : files[0].name;
  return singleLine(join(folder, ...name.split('/').slice(1)));
}

/** Whether a file that could not be read is one of the notes and viewers that come with a DICOM series. */
function isBesideSeries({ name, bytes }: SourceFile, folder: SourceFile[]): boolean {
  const format = formatForFileName(name);
  const isNamedAsScan = format !== null && format !== 'tsv';
  return !isNamedAsScan && !isDicom(startOf(bytes)) && folder.some((file) => isDicom(startOf(file.bytes)));
}

/** Imports each path in turn, and says so only once its study is on the disk. A bad one does not stop the rest. */
export async function importStudies(context: ServiceContext, paths: string[], options: ImportFlags): Promise<void> {
  const stored: { id: number; file: string; status: string }[] = [];
  const hasLayout = options.spacing || options.transpose || options.driveAxis !== undefined;
  if (options.into !== undefined) readStudy(context.db, options.into);
  let asked: NewScan | undefined;

  function report(file: string, outcome: ImportOutcome): void {
    if ('message' in outcome) return reportFailure(new InputError(`${file}: ${outcome.message}`));
    const { origin, geometry } = readScan(context.db, outcome.scan);
    const isNew = outcome.status === 'imported';
    if (isNew) for (const notice of origin.notices) printNotice(file, notice);
    if (hasLayout && !(asked && sameGeometry(asked.geometry, geometry))) {
      printNotice(file, `Study ${outcome.study} keeps the spacing and axes that it has. Change them in the window.`);
    }
    stored.push({ id: outcome.study, file, status: outcome.status });
    if (!options.json)
      process.stdout.write(`${file}: ${isNew ? 'imported as' : 'already there as'} study ${outcome.study}\n`);
  }

  for (const path of paths) {
    await aboutFile(path, async () => {
      const sources = readSources(path);
      await importFiles(context, sources, {
        variable: options.variable,
        into: options.into,
        asAnatomy: options.anatomy,
        adapt(scan) {
          const scans = split(scan, options).map((part) => adapt(part, options));
          [asked] = scans;
          return scans;
        },
        onOutcome(outcome, files) {
          const file = files.length === sources.length ? path : pathWithin(path, files);
          if (outcome.status === 'failed' && isBesideSeries(files[0], sources))
            printNotice(file, 'Left out, as it is no scan.');
          else report(file, outcome);
          asked = undefined;
        },
      });
    }).catch(reportFailure);
  }
  const doubts = options.into === undefined ? [] : doubtsIn(readStudy(context.db, options.into));
  for (const doubt of doubts) printWarning(`study ${options.into}`, doubtWarning(doubt));
  if (options.json) printJson(stored);
}
