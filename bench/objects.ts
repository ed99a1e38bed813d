// npm run bench -- objects [--verbose] [--development]   Diameters and stenoses on seeded scans, and how often their intervals hold.
import { range } from 'd3-array';
import { loadEngine } from '../src/workers/engine.ts';
import { printDiameters } from './objects-diameters.ts';
import { printVessels } from './objects-vessels.ts';

// The constants of the fits were chosen with the seeds below 2000 in view.
const first = process.argv.includes('--development') ? 0 : 2000;
const isVerbose = process.argv.includes('--verbose');
const engine = await loadEngine();
printDiameters(engine, range(first, first + 40), isVerbose);
printVessels(engine, range(first, first + 40), isVerbose);
