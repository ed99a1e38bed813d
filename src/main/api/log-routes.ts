/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { z } from 'zod';
import { logTrace, readErrorLog } from '../store/error-log.ts';
import { parsed } from './messages.ts';

const line = z.string().max(1000).regex(/^.*$/);

/** The error log, which the window adds its own failures to. */
export function logRoutes() {
  return new Hono()
    .get('/', (c) => c.json(readErrorLog()))
    .post('/', parsed('json', z.object({ kind: line, frames: z.array(line).max(100) })), (c) => {
      logTrace('the window', c.req.valid('json'));
      return c.json({ stored: true });
    });
}
