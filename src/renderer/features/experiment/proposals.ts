import { InputError, messageOf } from '../../../core/errors.ts';
import { scanListText } from '../../../core/experiment/warnings.ts';
import { parseRow } from '../../../core/sheet/check-changes.ts';
import type { SheetCells, SheetChange } from '../../../core/sheet/columns.ts';
import { changesFromRows } from '../../../core/sheet/match-files.ts';
import { cellsInNames } from '../../../core/sheet/name-pattern.ts';
import { headerCellsOf, sheetScansOf } from '../../../core/sheet/study-cells.ts';
import type { Study } from '../../../core/study/records.ts';
import { packFiles } from '../../../core/upload.ts';
import { api, json } from '../../api/client.ts';
import { shown } from '../../state/study/study-store.ts';

/** Changes to the sheet that are previewed before they are applied. */
export interface Proposal {
  readonly changes: readonly SheetChange[];
  readonly notices: readonly string[];
}

/** The workstation refuses a larger sheet, and says why, so no more than this needs to be sent. */
const MOST_SENT_BYTES = 8 * 2 ** 20;

export async function proposalFromFile(name: string, content: Blob): Promise<Proposal> {
  const file = content.slice(0, MOST_SENT_BYTES);
  const read = async (start: number, end: number): Promise<Uint8Array> =>
    new Uint8Array(await file.slice(start, end).arrayBuffer());
  const parts = [];
  for await (const part of packFiles([{ name, size: file.size, read }])) parts.push(part);
  try {
    const { rows, notices } = await json(api.imports.sheets.$post({}, { init: { body: new Blob(parts) } }));
    const { changes, unmatched } = changesFromRows(shown().study, rows);
    const missing = scanListText(unmatched.map(({ number, file: own }) => `“${own}” (row ${number})`));
    if (changes.length === 0)
      throw new InputError(`it names no scan of this study, but ${missing}. Check its column of files.`);
    return {
      changes,
      notices: [...notices, ...(missing ? [`This study has no scan for ${missing}, so those rows are left out.`] : [])],
    };
  } catch (error) {
    throw new InputError(`${name}: ${messageOf(error)}`, { cause: error });
  }
}

export function proposalFromHeaders(study: Study): Proposal {
  const changes = sheetScansOf(study).map((scan) => ({ scan: scan.id, cells: headerCellsOf(scan) }));
  const said = changes.filter(({ cells }) => Object.keys(cells).length > 0);
  if (said.length === 0)
    throw new InputError('the files name no subject, date or tracer. Fill the sheet in another way.');
  return { changes: said, notices: ['Some scanners write the same name and date into every file, so check these.'] };
}

function problemWith(name: string, cells: SheetCells): string | null {
  try {
    parseRow(`It does not fit “${name}”`, cells);
    return null;
  } catch (error) {
    return messageOf(error);
  }
}

export function proposalFromNames(study: Study, pattern: string): Proposal {
  const scans = sheetScansOf(study);
  const cells = cellsInNames(
    pattern,
    scans.map(({ name }) => name),
  );
  const matching = scans.flatMap(({ id, name }, nth) => (cells[nth] ? { scan: id, name, cells: cells[nth] } : []));
  // The names of standards often match a pattern for the animals, and then hold no time where it expects one.
  const problems = matching.map((change) => problemWith(change.name, change.cells));
  const changes = matching.filter((_, nth) => problems[nth] === null);
  const example = problems.find((problem) => problem !== null);
  return {
    changes,
    notices: [`The pattern fits ${changes.length} of ${scans.length} names.`, ...(example ? [example] : [])],
  };
}
