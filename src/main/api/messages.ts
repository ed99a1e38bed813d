import { zValidator } from '@hono/zod-validator';
import type { Context, ValidationTargets } from 'hono';
import { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import { idSchema } from '../../core/study/annotations.ts';
import type { Requester } from '../services/holds.ts';

const number = z.coerce.number<string>().int().min(0);

export const studyAddress = z.object({ study: number });
export const scanAddress = z.object({ scan: idSchema });
export const resultAddress = z.object({ result: idSchema });
export const frameAddress = scanAddress.extend({ frame: number });

/** Parses one part of a request, and refuses it in the same form as any other bad input. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the typed client is inferred from it
export function parsed<Target extends keyof ValidationTargets, Schema extends z.ZodType>(
  target: Target,
  schema: Schema,
) {
  return zValidator(target, schema, (outcome) => {
    if (outcome.success) return;
    const [{ path, message }] = outcome.error.issues;
    throw new InputError(`${path.join('.') || 'the request'} is not valid: ${message}`);
  });
}

export function requesterOf(c: Context): Requester {
  return { window: c.req.header('X-Window'), request: c.req.header('X-Request') };
}

export function bytesResponse(data: Uint8Array | Float32Array, headers: Record<string, string> = {}): Response {
  const bytes = new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);
  return new Response(bytes, { headers: { 'Content-Type': 'application/octet-stream', ...headers } });
}
