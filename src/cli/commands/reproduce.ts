import { mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../../core/errors.ts';
import { formatShape } from '../../core/image/image.ts';
import type { TextTable } from '../../core/measure/text-table.ts';
import { resolveParameters } from '../../core/parameters.ts';
import { reproduce, type Reproduction, SCAN_COUNT } from '../../core/reproduce/experiments.ts';
import { reproductionFigures } from '../../core/reproduce/figures.ts';
import * as paper from '../../core/reproduce/paper.ts';
import { pocsLeads, reproductionTables } from '../../core/reproduce/tables.ts';
import { SIMULATION_FIELDS } from '../../core/scanner/settings.ts';
import { checkWritable, writeFailure } from '../../formats/io/atomic-file.ts';
import { loadEngine } from '../../workers/engine.ts';
import { parseNumber } from '../options/fields.ts';
import { aboutFile, printJson, writeOutputFile } from '../output.ts';
import { paddedCells } from '../table-text.ts';

const RESULTS_FILE = 'results.json';

interface Flags {
  readonly output: string;
  readonly full?: boolean;
  readonly auto?: boolean;
  readonly seed?: number;
  readonly json?: boolean;
}

/** Markdown, padded so that it also reads well in a terminal. */
function markdown(table: TextTable): string {
  const { title, columns, notes } = table;
  const [head, ...body] = paddedCells(table);
  const rule = columns.map(({ numeric }, i) => (numeric ? ':' : '').padStart(head[i].length, '-'));
  const lines = [head, rule, ...body].map((line) => `| ${line.join(' | ')} |`);
  return [`## ${title}`, lines.join('\n'), notes.join('\n')].filter(Boolean).join('\n\n');
}

function resultsOf({ vein, stenoses, vials }: Reproduction): Record<string, unknown> {
  return {
    shape: vein.pictures.truth.shape,
    snrDb: paper.NOISE_LEVELS_DB,
    vein: { paper: paper.PAPER_VEIN_DB, ours: vein.results },
    stenoses: stenoses.map(({ phantom, results }) => ({
      phantom,
      paper: { pocs: paper.PAPER_STENOSIS_DB[phantom] },
      ours: results,
    })),
    pocsLeadDb: { paper: paper.PAPER_LEAD_DB, ours: pocsLeads(stenoses) },
    vials: { paper: paper.PAPER_VIALS_MM, ours: vials.results },
  };
}

function prepareFolder(folder: string): void {
  try {
    if (statSync(folder, { throwIfNoEntry: false })?.isFile())
      throw new InputError('it is a file. Name a folder for the plots.');
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw writeFailure(error);
  }
  checkWritable(join(folder, RESULTS_FILE));
}

async function run({ output, full, auto = false, json, ...flags }: Flags): Promise<void> {
  const { seed } = resolveParameters({ seed: SIMULATION_FIELDS.seed }, flags);
  await aboutFile(output, () => prepareFolder(output));
  const size = full ? 'full' : 'quick';
  let started = 0;
  const onScan = (name: string): void => void process.stderr.write(`${++started}/${SCAN_COUNT} ${name}\n`);
  const reproduction = reproduce({ size, withAuto: auto, seed, engine: await loadEngine(), onScan });

  const results = { size, seed, ...resultsOf(reproduction) };
  const files = { ...reproductionFigures(reproduction), [RESULTS_FILE]: `${JSON.stringify(results, null, 2)}\n` };
  for (const [name, contents] of Object.entries(files)) await writeOutputFile(join(output, name), contents);
  process.stderr.write(`${output}: wrote the plots, the images and ${RESULTS_FILE}\n`);
  if (json) return printJson(results);
  const heading =
    `# The paper's figures beside ours (${size} size: ${formatShape(reproduction.vein.pictures.truth.shape)})\n\n` +
    "Ours are simulated, on other phantoms than the paper's unpublished ones. Compare gains and rankings, not levels.";
  process.stdout.write(`${[heading, ...reproductionTables(reproduction).map(markdown)].join('\n\n')}\n`);
}

export function addCommand(program: Command): void {
  program
    .command('reproduce')
    .description("run the paper's experiments, print its figures beside ours and write the plots")
    .option('-o, --output <folder>', 'where the plots go', 'reproduction')
    .addOption(new Option('--quick', 'scan at 101 × 401, in seconds (the default)').conflicts('full'))
    .option('--full', "scan at the paper's 201 × 4001, in minutes")
    .option('--auto', 'also run the auto method')
    .option('--seed <n>', 'the seed of the noise (default: 1)', parseNumber)
    .option('--json', 'print the results as JSON')
    .action(run);
}
