import { workerData } from 'node:worker_threads';
import { help, type Posting } from '../core/engine/simd/crew.ts';

help(workerData as Posting);
