import { hc } from 'hono/client';
import { CancelledError } from '../../core/errors.ts';
import type { Api } from '../../main/api/api.ts';

/** Tells this window's edits from another's. */
export const WINDOW_ID = Math.random().toString(36).slice(2);

export class ApiError extends Error {
  readonly status: number;

  constructor(message: string, status: number) {
    super(message);
    this.status = status;
  }
}

async function fetchOrThrow(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const response = await fetch(input, init).catch(() => {
    throw new ApiError('ZeroPhase is not answering. If it runs on a server, check that it is still running.', 0);
  });
  if (response.ok) return response;
  if (response.status === 409) throw new CancelledError();
  const body = (await response.json().catch(() => null)) as { message?: string } | null;
  throw new ApiError(body?.message ?? `The request failed with status ${response.status}.`, response.status);
}

/** Every call throws unless it succeeded. */
export const api = hc<Api>('/', { fetch: fetchOrThrow, headers: { 'X-Window': WINDOW_ID } }).api;

export async function json<T>(answer: Promise<{ json(): Promise<T> }>): Promise<T> {
  return (await answer).json();
}

export async function bytes(answer: Promise<{ arrayBuffer(): Promise<ArrayBuffer> }>): Promise<ArrayBuffer> {
  return (await answer).arrayBuffer();
}

/** A route's numbers, as the text that a path is made of. */
export function at<K extends string>(numbers: Record<K, number>): { param: Record<K, string> } {
  const entries = Object.entries(numbers).map(([key, value]) => [key, String(value)]);
  return { param: Object.fromEntries(entries) as Record<K, string> };
}
