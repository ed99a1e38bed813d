export { buildReport as run } from '../../report/report.ts';
