import { group } from 'd3-array';
import { lineWarnings } from '../measure/iron/quantify-warnings.ts';
import type { IronRow } from '../measure/iron/rows.ts';
import { experimentOf, type Reading } from './experiment.ts';
import { type Tracer, tracerName } from './tracers.ts';

/** Up to this many scans are named before a warning. */
const MOST_NAMED_SCANS = 4;

/** Names a few scans, and counts the rest. */
export function scanListText(names: readonly string[]): string {
  if (names.length <= MOST_NAMED_SCANS) return names.join(', ');
  return `${names.slice(0, MOST_NAMED_SCANS - 1).join(', ')} and ${names.length - MOST_NAMED_SCANS + 1} more scans`;
}

/** Each warning of the readings once, after the scans that it holds for, unless it has been `said` already. */
function readingWarnings(readings: readonly Reading[], said: ReadonlySet<string>): string[] {
  const scanCount = new Set(readings.map(({ scan }) => scan)).size;
  const all = readings.flatMap((reading) => {
    const messages = reading.warnings.map(({ kind, message }) =>
      kind === 'below-limit'
        ? 'Below the detection limit, so it counts as half of that limit in plots and tests.'
        : message,
    );
    const isUntimed = reading.pointHours === null && reading.timeBasis !== 'given';
    const untimed = isUntimed ? ['It has no date or time, so it is in no plot or test. Give it one in the sheet.'] : [];
    return [...messages, ...untimed]
      .filter((message) => !said.has(message))
      .map((message) => ({ ...reading, message }));
  });
  return [...group(all, ({ message }) => message)].map(([message, own]) => {
    const scans = new Map(own.map(({ scan, scanName }) => [scan, scanName]));
    const isOfWholeScans = readings.filter(({ scan }) => scans.has(scan)).length <= own.length;
    const where = scans.size === scanCount && scanCount > 1 ? 'every scan' : scanListText([...scans.values()]);
    const regions = isOfWholeScans ? '' : `${[...new Set(own.map(({ region }) => region))].join(', ')} in `;
    return `${regions ? regions + where : where.replace(/^every/, 'Every')}: ${message}`;
  });
}

/** All that an experiment's numbers must be read with. A warning that holds for many scans is said once. */
export function experimentWarnings({
  rows,
  tracers,
}: {
  rows: readonly IronRow[];
  tracers: readonly Tracer[];
}): string[] {
  const ofLines = tracers.flatMap((tracer) => lineWarnings(tracer.line).map(({ message }) => ({ tracer, message })));
  return [
    ...ofLines.map(({ tracer, message }) => `${tracer.line.tracer ? 'Tracer ' : ''}${tracerName(tracer)}: ${message}`),
    ...readingWarnings(experimentOf(rows).readings, new Set(ofLines.map(({ message }) => message))),
  ];
}
