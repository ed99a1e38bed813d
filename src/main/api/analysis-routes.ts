/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { z } from 'zod';
import { ironInputsOf } from '../../core/analysis/iron-inputs.ts';
import type { SlowFindings } from '../../core/analysis/scan-input.ts';
import { InputError } from '../../core/errors.ts';
import { type ResolutionSeries, resolutionSeries } from '../../core/measure/vials/resolution.ts';
import { idSchema, isProfileLine } from '../../core/study/annotations.ts';
import { isAnalysed } from '../../core/study/scans.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { analyseStored, followStandards } from '../services/analysis.ts';
import { deleteCalibration, keepingStudies, listCalibrations } from '../store/calibrations.ts';
import { readStudy } from '../store/studies.ts';
import type { ApiContext } from './context.ts';
import { parsed, requesterOf } from './messages.ts';

/** The slow part of a study's analysis, and the library's calibrations. */
export function analysisRoutes(context: ApiContext) {
  const { db, queue, holds, emit } = context;
  return new Hono()
    .post('/analysis', parsed('json', z.object({ study: z.int(), scan: idSchema.optional() })), async (c) => {
      const { study: id, scan } = c.req.valid('json');
      const study = readStudy(db, id);
      const label = ironInputsOf(study).scans.length > 0 ? 'Measuring the iron' : 'Measuring the scan';
      const analyse = async (job: Required<RunOptions>): Promise<SlowFindings> => {
        const request = { scanIds: [], judgedScanIds: scan ? [scan] : [], fitsObjects: true };
        const { iron, judgements, objects } = await analyseStored(context, study, request, job);
        return { iron, judgements, objects };
      };
      return c.json(await holds.during(requesterOf(c), id, (wanted) => queue.runTask(label, analyse, wanted)));
    })
    .post('/resolution', parsed('json', z.object({ study: z.int() })), async (c) => {
      const study = readStudy(db, c.req.valid('json').study);
      const measure = async (job: Required<RunOptions>): Promise<ResolutionSeries> => {
        const scanIds = study.scans
          .filter((scan) => isAnalysed(scan) && scan.marks.some(isProfileLine))
          .map(({ id }) => id);
        const { scans } = await analyseStored(context, study, { scanIds }, job);
        return resolutionSeries(
          scans.map(({ scan, measurements }) => ({ name: scan.name, lines: measurements.lines })),
        );
      };
      return c.json(
        await holds.during(requesterOf(c), study.id, (wanted) => queue.runTask('Measuring the pairs', measure, wanted)),
      );
    })
    .get('/calibrations', async (c) => {
      if (keepingStudies(db).size > 0) {
        const follow = ({ signal }: Required<RunOptions>): Promise<void> => followStandards(context, signal);
        await holds.during(requesterOf(c), null, (wanted) =>
          queue.runTask('Measuring the kept standards', follow, wanted),
        );
      }
      const keepers = keepingStudies(db);
      return c.json(listCalibrations(db).map((record) => ({ record, keptBy: keepers.get(record.id) ?? null })));
    })
    .delete('/calibrations/:id', (c) => {
      const keeper = keepingStudies(db).get(c.req.param('id'));
      if (keeper !== undefined) {
        const { name } = readStudy(db, keeper);
        throw new InputError(
          `this calibration follows the standards of “${name}”. Open that study to stop keeping it.`,
        );
      }
      deleteCalibration(db, c.req.param('id'));
      emit({ kind: 'calibrations' });
      return c.json({ stored: true });
    });
}
