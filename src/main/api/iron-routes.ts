/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { z } from 'zod';
import { measureIron } from '../services/iron.ts';
import { deleteCalibration, listCalibrations } from '../store/calibrations.ts';
import { readStudy } from '../store/studies.ts';
import type { ApiContext } from './context.ts';
import { parsed } from './messages.ts';

/** A study's iron, and the library's calibrations. One is kept by storing it in a study. */
export function ironRoutes(context: ApiContext) {
  const { db, queue } = context;
  return new Hono()
    .post('/iron', parsed('json', z.object({ study: z.int() })), async (c) => {
      const study = readStudy(db, c.req.valid('json').study);
      return c.json(await queue.runTask('Measuring the iron', (options) => measureIron(context, study, options)));
    })
    .get('/calibrations', (c) => c.json(listCalibrations(db)))
    .delete('/calibrations/:id', (c) => {
      deleteCalibration(db, c.req.param('id'));
      return c.json({ stored: true });
    });
}
