import type { ReportInput } from '../../report/input.ts';
import { buildReport, type Report } from '../../report/report.ts';
import type { JobControl } from '../protocol.ts';

export function run(input: ReportInput, control: JobControl): Promise<Report> {
  return buildReport(input, ({ done, total }) => control.progress(done, total));
}
