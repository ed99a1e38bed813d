import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { METHOD_IDS } from '../../../core/methods/table.ts';
import { checkWritable } from '../../../formats/io/atomic-file.ts';
import { counted } from '../../../formats/io/messages.ts';
import type { ServiceContext } from '../../../main/services/context.ts';
import { backUp } from '../../../main/store/backup.ts';
import { checkDatabase } from '../../../main/store/check.ts';
import { type Database, openDatabase } from '../../../main/store/database.ts';
import { explainFailure } from '../../../main/store/failures.ts';
import { openAsStored, openToRead } from '../../../main/store/open-to-read.ts';
import { listStudies } from '../../../main/store/studies.ts';
import { JobPool } from '../../../workers/pool.ts';
import { addInputOptions } from '../../input.ts';
import { databaseOption } from '../../options/library.ts';
import { aboutFile, printJson } from '../../output.ts';
import type { AddCommand } from '../../program.ts';
import { type ExportFlags, exportStudy } from './export.ts';
import { type ImportFlags, importStudies } from './import.ts';
import { studyTable } from './list.ts';

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

async function withLibrary<T>(db: Database, work: (context: ServiceContext) => T | Promise<T>): Promise<T> {
  const pool = new JobPool(1);
  try {
    return await work({ db, pool });
  } catch (error) {
    throw explainFailure(db.name, error);
  } finally {
    await pool.close();
    db.close();
  }
}

async function list(path: string, { json, trash = false }: { json?: boolean; trash?: boolean }): Promise<void> {
  const all = existsSync(path) ? await withLibrary(openToRead(path), ({ db }) => listStudies(db)) : [];
  const studies = all.filter(({ trashedAt }) => (trashedAt !== null) === trash);
  if (json) printJson(studies);
  else
    process.stdout.write(
      studies.length > 0 ? studyTable(studies) : `${path}: no studies${trash ? ' in the trash' : ''}\n`,
    );
}

async function check(path: string, { json }: { json?: boolean }): Promise<void> {
  const inventory = await withLibrary(openToRead(path), ({ db }) => checkDatabase(db));
  if (json) return printJson(inventory);
  const { studies, scans, results, annotations } = inventory;
  const rest = [counted(scans, 'scan'), counted(results, 'result'), counted(annotations, 'annotation')];
  process.stdout.write(`${path}: ok (${studies} ${studies === 1 ? 'study' : 'studies'}, ${rest.join(', ')})\n`);
}

async function backUpLibrary(path: string, target: string): Promise<void> {
  await aboutFile(target, () => checkWritable(target));
  await withLibrary(openAsStored(path).db, ({ db }) => backUp(db, target));
  process.stdout.write(`${target}: backed up from ${path}\n`);
}

export const addCommand: AddCommand = (program) => {
  // On the parent, --db is taken before or after the subcommand.
  const studies = program.command('studies').description('work with the study library that the window uses');
  studies.addOption(databaseOption()).configureHelp({ showGlobalOptions: true });
  const path = (): string => studies.opts<{ db: string }>().db;
  const subcommand = (usage: string, description: string): Command => studies.command(usage).description(description);

  addInputOptions(subcommand('import <file...>', 'make a study of each file or series, or restore a .zerophase file'))
    .option('--into <id>', 'add the scans to this study', wholeNumber)
    .option('--anatomy', 'they are to lie under a scan: a CT, an MR image or a photograph')
    .option('--json', 'print the studies as JSON')
    .action((files: string[], flags: ImportFlags) =>
      withLibrary(openDatabase(path()), (context) => importStudies(context, files, flags)),
    );
  subcommand('list', 'list the studies, oldest first')
    .option('--trash', 'list those in the trash instead')
    .option('--json', 'print them as JSON')
    .action((flags) => list(path(), flags));
  subcommand('export', "write a study's scan in any format, or the whole study as OUT.zerophase")
    .argument('<id>', "the study's id, as listed", wholeNumber)
    .requiredOption('-o, --output <out>', 'the file to write')
    .option('--scan <n>', "which of the study's scans, counted from 0", wholeNumber)
    .option('--frame <n|brightest>', 'write only this time frame, counted from 0', (text) =>
      text === 'brightest' ? text : wholeNumber(text),
    )
    .addOption(new Option('--result <method>', "write this method's latest result instead").choices(METHOD_IDS))
    .action((id: number, flags: ExportFlags) =>
      withLibrary(openToRead(path()), (context) => exportStudy(context, id, flags)),
    );
  subcommand('check', 'read every record and pixel, and report any damage')
    .option('--json', 'print the counts as JSON')
    .action((flags) => check(path(), flags));
  subcommand('backup <out>', 'write a consistent copy of the library, even while it is in use').action(
    (target: string) => backUpLibrary(path(), target),
  );
};
