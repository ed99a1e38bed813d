/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { z } from 'zod';
import { deleteCalibration, listCalibrations } from '../store/calibrations.ts';
import { readStudy } from '../store/studies.ts';
import type { ApiContext } from './context.ts';
import { parsed, requesterOf } from './messages.ts';

/** A study's iron, and the library's calibrations. One is kept by storing it in a study. */
export function ironRoutes({ db, queue, holds, iron }: ApiContext) {
  return new Hono()
    .post('/iron', parsed('json', z.object({ study: z.int() })), async (c) => {
      const study = readStudy(db, c.req.valid('json').study);
      return c.json(
        await holds.during(requesterOf(c), study.id, (wanted) =>
          queue.runTask('Measuring the iron', (job) => iron.measure(study, job), wanted),
        ),
      );
    })
    .get('/calibrations', (c) => c.json(listCalibrations(db)))
    .delete('/calibrations/:id', (c) => {
      deleteCalibration(db, c.req.param('id'));
      return c.json({ stored: true });
    });
}
