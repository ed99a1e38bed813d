import { hc } from 'hono/client';
import { CancelledError } from '../../core/errors.ts';
import type { Api } from '../../main/api/api.ts';
import { bridge } from './bridge.ts';

const randomName = (): string => Math.random().toString(36).slice(2);

/** Tells this window's edits and jobs from another's. The desktop has one window, which keeps its name when it is reloaded. */
export const WINDOW_ID = bridge ? 'desktop' : randomName();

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

/** Given to a call of the API, these name its request. */
export interface RequestName {
  headers: Record<string, string>;
}

/** Makes a request whose job the workstation cancels if `signal` aborts. It then rejects with `CancelledError`. */
export async function whileWanted<T>(signal: AbortSignal, send: (name: RequestName) => Promise<T>): Promise<T> {
  if (signal.aborted) throw new CancelledError();
  const request = randomName();
  const abandon = (): void => {
    // If the workstation cannot be reached, the request itself fails and says so.
    api.holds[':window'].requests[':request'].$delete({ param: { window: WINDOW_ID, request } }).catch(() => undefined);
  };
  signal.addEventListener('abort', abandon);
  try {
    return await send({ headers: { 'X-Request': request } });
  } finally {
    signal.removeEventListener('abort', abandon);
  }
}

export async function json<T>(answer: Promise<{ json(): Promise<T> }>): Promise<T> {
  return (await answer).json();
}

export async function bytes(answer: Promise<{ arrayBuffer(): Promise<ArrayBuffer> }>): Promise<ArrayBuffer> {
  return (await answer).arrayBuffer();
}

/** A route's ids and numbers, as the text that a path is made of. */
export function at<K extends string>(parts: Record<K, number | string>): { param: Record<K, string> } {
  const entries = Object.entries(parts).map(([key, value]) => [key, String(value)]);
  return { param: Object.fromEntries(entries) as Record<K, string> };
}
