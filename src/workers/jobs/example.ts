import type { StudyExampleId } from '../../core/scanner/examples.ts';
import { cellTracking, mouseWithCt } from '../../core/scanner/simulate/mouse-studies.ts';
import type { NewScan } from '../../core/study/new-scan.ts';
import { loadEngine } from '../engine.ts';
import { simulatedScan } from './simulate.ts';

const STUDIES = { mouse: mouseWithCt, cells: cellTracking };

export async function run({ id }: { id: StudyExampleId }): Promise<NewScan[]> {
  return STUDIES[id](await loadEngine()).map((scan) => simulatedScan(scan, scan.name, null));
}
