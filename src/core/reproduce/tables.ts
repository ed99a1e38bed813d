import { deviation, mean } from 'd3-array';
import { formatFixed } from '../display/numbers.ts';
import { withData } from '../image/image.ts';
import { psnrDb } from '../image/psnr.ts';
import {
  EMPTY_CELL,
  numberCell,
  numberColumns,
  textColumns,
  type Cell,
  type TextTable,
} from '../measure/text-table.ts';
import { SERIES } from '../study/series.ts';
import { SETTLED_WITHIN_DB, type Pictures, type Reproduction, type StenosisExperiment } from './experiments.ts';
import * as paper from './paper.ts';
import { labelOf, SETTINGS_LABELS, type Variant } from './variants.ts';

type Row = TextTable['rows'][number];

export const STENOSIS_TITLES = {
  'vertical-stenosis': 'Vertical stenosis, no relaxation',
  'horizontal-stenosis': 'Horizontal stenosis, with relaxation',
};

const figure = (value: number | null | undefined): Cell => numberCell(value, (each) => formatFixed(each, 2));
const row = (label: string, ...cells: Cell[]): Row => ({ cells: [{ text: label }, ...cells] });
const asPublished = (series: Variant['series']): string => `Paper: ${SERIES[series].label}`;
const difference = (a?: number, b?: number): Cell => figure(a === undefined || b === undefined ? null : a - b);

/** PSNR rewards darkness on a sparse phantom, so a level means little without this one beside it. */
function blankNote({ truth }: Pictures): string {
  const blankDb = psnrDb(withData(truth, new Float32Array(truth.data.length)), truth);
  return `An image of zeros scores ${formatFixed(blankDb, 2)} dB against this phantom.`;
}

function veinTable({ results, pictures }: Reproduction['vein']): TextTable {
  const { PAPER_VEIN_DB: published, PAPER_SETTLED_AFTER } = paper;
  return {
    title: 'Vein, blurred only',
    columns: [
      ...textColumns('Image'),
      ...numberColumns('PSNR (dB)', 'Paper', 'Gain (dB)', 'Paper', 'Settled after', 'Paper'),
    ],
    rows: results.map((result) => {
      const { series, psnrDb: db, settledAfter } = result;
      const gains = [difference(db, results[0].psnrDb), difference(published[series], published.reconstruction)];
      return row(
        labelOf(result),
        figure(db),
        figure(published[series]),
        ...gains.map((gain) => (series === 'reconstruction' ? EMPTY_CELL : gain)),
        numberCell(settledAfter),
        numberCell(PAPER_SETTLED_AFTER[series]),
      );
    }),
    notes: [
      blankNote(pictures),
      'Gain is over the blurred image.',
      `Settled after: the iteration, of 100, from which the PSNR stays within ${SETTLED_WITHIN_DB} dB of its last value.`,
    ],
  };
}

function stenosisTable({ phantom, results, pictures }: StenosisExperiment): TextTable {
  const levels = paper.NOISE_LEVELS_DB.map((snrDb) => (snrDb === null ? 'No noise' : `${snrDb} dB`));
  return {
    title: `${STENOSIS_TITLES[phantom]}: PSNR (dB) by SNR`,
    columns: [...textColumns('Image'), ...numberColumns(...levels)],
    rows: [
      row(asPublished('pocs'), ...paper.PAPER_STENOSIS_DB[phantom].map(figure)),
      ...results.map((result) => row(labelOf(result), ...result.psnrDb.map(figure))),
    ],
    notes: [blankNote(pictures)],
  };
}

/** How far POCS lies above Wiener and Lucy-Richardson, on average over both stenoses and all noise levels. */
export function pocsLeads(
  stenoses: readonly StenosisExperiment[],
): { settings: Variant['settings']; wiener: number; 'lucy-richardson': number }[] {
  const meanDb = (series: Variant['series'], settings: Variant['settings']): number => {
    const runs = stenoses.flatMap(({ results }) =>
      results.filter((run) => run.series === series && run.settings === settings),
    );
    return mean(runs.flatMap((run) => run.psnrDb)) ?? NaN;
  };
  return (['paper', 'default', 'strong', 'robust'] as const).map((settings) => {
    const lead = (series: Variant['series']): number =>
      meanDb('pocs', settings) - meanDb(series, settings === 'paper' ? 'paper' : 'default');
    return { settings, wiener: lead('wiener'), 'lucy-richardson': lead('lucy-richardson') };
  });
}

function leadTable(stenoses: readonly StenosisExperiment[]): TextTable {
  const cells = (leads: Record<keyof typeof paper.PAPER_LEAD_DB, number>): Cell[] =>
    [leads.wiener, leads['lucy-richardson']].map(figure);
  return {
    title: 'Mean lead of POCS over both stenoses and all noise levels (dB)',
    columns: [...textColumns('Settings'), ...numberColumns('Over Wiener', 'Over Lucy-Richardson')],
    rows: [
      row('Paper', ...cells(paper.PAPER_LEAD_DB)),
      ...pocsLeads(stenoses).map((leads) => row(`Ours, ${SETTINGS_LABELS[leads.settings]}`, ...cells(leads))),
    ],
    notes: ['The Strong and Robust presets are compared with the other methods’ defaults.'],
  };
}

function vialTable({ results }: Reproduction['vials']): TextTable {
  const widths = (fwhmMm: readonly (number | null)[] = [null, null, null]): Cell[] => {
    const summary = [mean(fwhmMm), deviation(fwhmMm)].map((value) => formatFixed(value ?? NaN, 2)).join(' ± ');
    return [...fwhmMm.map(figure), fwhmMm.includes(null) ? EMPTY_CELL : { text: summary }];
  };
  const published = Object.entries(paper.PAPER_VIALS_MM) as [Variant['series'], number[]][];
  return {
    title: 'Three vials: FWHM (mm)',
    columns: [...textColumns('Image'), ...numberColumns(...paper.VIAL_NAMES, 'Mean ± SD')],
    rows: [
      ...published.map(([series, fwhmMm]) => row(asPublished(series), ...widths(fwhmMm))),
      ...results.map((result) => row(labelOf(result), ...widths(result.fwhmMm))),
    ],
    notes: [
      'The paper measured its vials, and ours are simulated.',
      'Our particle sizes were fitted to the paper’s first row, so the reconstruction’s widths are no prediction.',
    ],
  };
}

export function reproductionTables({ vein, stenoses, vials }: Reproduction): TextTable[] {
  return [veinTable(vein), ...stenoses.map(stenosisTable), leadTable(stenoses), vialTable(vials)];
}
