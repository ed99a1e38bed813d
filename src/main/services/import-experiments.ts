import { greatest } from 'd3-array';
import { courseScansOf } from '../../core/analysis/follow.ts';
import { withAnalysis, withScan } from '../../core/edits/scans.ts';
import { hasDilutionSeries } from '../../core/edits/tracers.ts';
import { InputError } from '../../core/errors.ts';
import type { SheetChange } from '../../core/sheet/columns.ts';
import { withoutEnding } from '../../core/sheet/match-files.ts';
import { parseCells } from '../../core/sheet/parse-cells.ts';
import { MAX_NAME_LENGTH } from '../../core/study/annotations.ts';
import type { Study } from '../../core/study/records.ts';
import { isAnalysed } from '../../core/study/scans.ts';
import { counted, quoted, quotedList } from '../../formats/io/messages.ts';
import { baseName, type SourceFile } from '../../formats/io/source.ts';
import { type ListedScan, SHEET_NAME } from '../../formats/sheet/folders.ts';
import { ignoredColumnsNotices } from '../../formats/sheet/read.ts';
import type { JobOutput } from '../../workers/jobs/table.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { editStudy } from '../store/edits.ts';
import { findStudyWithAll } from '../store/scans.ts';
import { readStudy } from '../store/studies.ts';
import { updateStudyView } from '../store/views.ts';
import type { ServiceContext } from './context.ts';
import { storeSheet } from './experiment.ts';
import { importFiles, importGroup, type ImportOptions, type StoredScan } from './import.ts';

type Folder = JobOutput<'find-sheets'>[number];
type Options = ImportOptions & Required<RunOptions>;
type Placed = StoredScan & { readonly listed: ListedScan };

const FILL_AGAIN = 'open Experiment and press “Fill from a file”';

/** Whether a sheet has been applied to a study, so that applying one unasked could undo the user's corrections. */
function hasSheet(study: Study): boolean {
  return (
    hasDilutionSeries(study) || study.groups.length > 0 || study.scans.some(({ givenHours }) => givenHours !== null)
  );
}

/** An experiment is about its iron, so no method runs unasked. Scans are named by their paths, since names may repeat in folders. */
function withNewScans(study: Study, placed: readonly Placed[]): Study {
  return placed
    .filter(({ status }) => status === 'imported')
    .reduce((changed, { scan, listed }) => {
      const name = withoutEnding(listed.path).slice(-MAX_NAME_LENGTH);
      return withAnalysis(withScan(changed, scan, { name }), scan, { images: [] });
    }, study);
}

async function importScans(
  context: ServiceContext,
  files: readonly SourceFile[],
  folder: Folder,
  options: Options,
): Promise<Placed[]> {
  const placed: Placed[] = [];
  const known = options.into ?? findStudyWithAll(context.db, folder.checksums);
  for (const [done, listed] of folder.scans.entries()) {
    options.onProgress({ done, total: folder.scans.length });
    const members = listed.files.map((index) => files[index]);
    const cells = folder.sheet?.rows.find(({ number }) => number === listed.row)?.cells ?? {};
    const asAnatomy = parseCells(cells).role === 'anatomy';
    const outcome = await importGroup(context, listed.name, members, {
      ...options,
      into: known ?? placed.at(0)?.study,
      startsStudy: true,
      asAnatomy,
    });
    if ('study' in outcome) placed.push({ ...outcome, listed });
    else options.onOutcome?.({ name: listed.path, status: 'failed', message: outcome.message }, members);
  }
  return placed;
}

function changesOf({ sheet }: Folder, placed: readonly Placed[]): SheetChange[] {
  return placed.map(({ scan, listed: { row } }) => {
    const twin = placed.find((other) => other.scan === scan)?.listed.row;
    if (twin !== row)
      throw new InputError(`the files of rows ${twin} and ${row} hold the very same scan. Keep one of those rows.`);
    return { scan, row, cells: sheet?.rows.find(({ number }) => number === row)?.cells ?? {} };
  });
}

/** Makes one study of a sheet's scans. They are kept even if the sheet has a fault, which the user can then correct. */
async function importFolder(
  context: ServiceContext,
  files: readonly SourceFile[],
  folder: Folder,
  options: Options,
): Promise<void> {
  const { db } = context;
  const sheetName = baseName(files[folder.file].name);
  const fail = (message: string): void => options.onOutcome?.({ name: sheetName, status: 'failed', message }, []);
  if (folder.scans.length === 0)
    return fail(
      folder.problem ??
        `it is a sample sheet, and none of its scans came with it. Import its whole folder, or ${FILL_AGAIN}.`,
    );
  const placed = await importScans(context, files, folder, options);
  if (placed.length === 0) return;
  const { study: id } = placed[0];
  const isNew = placed.some(({ status }) => status === 'imported');
  const isOwnStudy = options.into === undefined && placed[0].status === 'imported';
  editStudy(db, id, (study) =>
    withNewScans(isOwnStudy ? { ...study, name: folder.name.slice(0, MAX_NAME_LENGTH) } : study, placed),
  );

  const notices = [`${counted(placed.length, 'scan')} of ${quoted(sheetName)} are in one study.`];
  try {
    if (folder.problem) throw new InputError(folder.problem);
    const isApplied = hasSheet(readStudy(db, id));
    const isWanted = ({ scan }: SheetChange): boolean =>
      !isApplied || placed.some((each) => each.scan === scan && each.status === 'imported');
    const changes = changesOf(folder, placed).filter(isWanted);
    if (changes.length < placed.length)
      notices.push(`The scans that were there keep their rows. To replace those, ${FILL_AGAIN}.`);
    notices.push(...(await storeSheet(context, id, changes, options.signal)).warnings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    fail(`${error.message} The scans were imported without the sheet. Once it is corrected, ${FILL_AGAIN}.`);
  }
  if (folder.sheet) notices.push(...ignoredColumnsNotices(folder.sheet));
  if (folder.unlisted.length > 0)
    notices.push(`Left out, as the sheet does not name them: ${quotedList(folder.unlisted.map(({ name }) => name))}.`);
  if (folder.missing.length > 0)
    fail(
      `it names files that are not in its folder: ${quotedList(folder.missing.map(({ file, number }) => `${file} (row ${number})`))}. Add them, and import the folder into this study again.`,
    );
  const study = readStudy(db, id);
  // A dilution series has no subjects. It opens on its brightest standard, and not on a blank.
  const first =
    courseScansOf(study).at(0) ?? greatest(study.scans.filter(isAnalysed), ({ origin }) => origin.range.max);
  const scan = first?.id ?? placed[0].scan;
  updateStudyView(db, id, { activeScan: scan });
  options.onOutcome?.({ name: folder.name, status: isNew ? 'imported' : 'duplicate', study: id, scan, notices }, []);
}

/** Imports files as `importFiles` does, except that the scans which a sample sheet among them names become one study. */
export async function importWithSheets(context: ServiceContext, files: SourceFile[], options: Options): Promise<void> {
  const mayHaveSheet = !options.asAnatomy && files.some(({ name }) => SHEET_NAME.test(name));
  const folders = mayHaveSheet ? await context.pool.run('find-sheets', files, { signal: options.signal }) : [];
  for (const folder of folders) await importFolder(context, files, folder, options);
  const taken = new Set(
    folders.flatMap(({ file, scans, unlisted }) => [
      file,
      ...(scans.length > 0 ? [...scans, ...unlisted] : []).flatMap((group) => group.files),
    ]),
  );
  const rest = files.filter((_, index) => !taken.has(index));
  if (rest.length > 0 || folders.length === 0) await importFiles(context, rest, options);
}
