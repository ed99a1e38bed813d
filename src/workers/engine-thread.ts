import { workerData } from 'node:worker_threads';
import { runWorker, type SharedState } from '../core/engine/simd/thread-pool.ts';

runWorker(workerData as SharedState);
