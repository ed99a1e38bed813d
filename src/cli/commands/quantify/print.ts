import { calibrate } from '../../../core/measure/iron/calibration.ts';
import { calibrationTable, ironCell } from '../../../core/measure/iron/region-text.ts';
import type { IronRow } from '../../../core/measure/iron/rows.ts';
import { timeCurveTable, timeSeriesOf } from '../../../core/measure/iron/time-curve.ts';
import { numberCell, numberColumns, textColumns, type TextTable } from '../../../core/measure/text-table.ts';
import { momentText } from '../../../core/moment.ts';
import type { CalibrationRecord } from '../../../core/study/calibration.ts';
import { ironJson } from '../../iron-output.ts';
import { printJson, printWarning } from '../../output.ts';
import { tableText } from '../../table-text.ts';
import { type GivenPoint, idOf } from './points.ts';

function rowsTable(rows: readonly IronRow[]): TextTable {
  return {
    title: 'Samples',
    columns: [...textColumns('File', 'Date', 'Sample'), ...numberColumns('Frame', 'Signal', 'Iron (µg)')],
    rows: rows.map((row) => ({
      cells: [
        ...[row.scanName, momentText(row), row.region].map((text) => ({ text })),
        numberCell(row.frame),
        numberCell(row.signal),
        ironCell(row),
      ],
    })),
    notes: [
      rows.some(({ detectionLimitUg }) => detectionLimitUg !== null)
        ? '± is one standard deviation, with the calibration’s.'
        : 'Iron needs --standard or --calibration.',
    ],
  };
}

function rowJson(row: IronRow, samples: readonly GivenPoint[]): object {
  const sample = samples.find((point) => idOf(point) === row.regionId);
  return {
    file: row.scanName,
    subject: row.subject || null,
    date: row.date || null,
    time: row.time || null,
    day: row.day,
    hours: row.hours,
    frame: row.frame,
    seconds: row.seconds,
    sample: sample?.number,
    at: sample?.at,
    signal: row.signal,
    ...ironJson(row),
    warnings: row.warnings,
  };
}

export function printIron(
  record: CalibrationRecord | null,
  rows: readonly IronRow[],
  samples: readonly GivenPoint[],
  json = false,
): void {
  const calibration = record && calibrate(record);
  const lines = rows.flatMap(({ scanName, region, warnings }) =>
    warnings.map(({ message }) => JSON.stringify([scanName, `${region}: ${message}`])),
  );
  for (const line of new Set(lines)) printWarning(...(JSON.parse(line) as [string, string]));
  if (json) return printJson({ calibration, rows: rows.map((row) => rowJson(row, samples)) });
  const tables = [
    ...(calibration ? [calibrationTable(calibration)] : []),
    ...(rows.length > 0 ? [rowsTable(rows)] : []),
    ...timeSeriesOf(rows).map((own) => ({ ...timeCurveTable(own), title: `Time curves of ${own[0].scanName}` })),
  ];
  process.stdout.write(tables.map(tableText).join('\n'));
}
