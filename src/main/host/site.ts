import { readAsset } from './assets.ts';

export type Handler = (request: Request) => Response | Promise<Response>;

/** Only the app's own files run, and nothing is fetched from anywhere else. Styles may be set on elements. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  "connect-src 'self'",
  "style-src 'self'",
  "style-src-attr 'unsafe-inline'",
  "img-src 'self' blob: data:",
  "font-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const HEADERS = {
  'Content-Security-Policy': CONTENT_SECURITY_POLICY,
  // Two libraries number their studies alike, and a browser's cache is no place for scans.
  'Cache-Control': 'no-store',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

export function isApiRequest(request: Request): boolean {
  return new URL(request.url).pathname.startsWith('/api/');
}

/** The workstation as both hosts serve it: the API under /api/, and the renderer's files everywhere else. */
export function createSite(api: { fetch: Handler }, assets: Handler = readAsset): Handler {
  return async (request) => {
    const answer = await (isApiRequest(request) ? api.fetch(request) : assets(request));
    const headers = new Headers(answer.headers);
    for (const [name, value] of Object.entries(HEADERS)) headers.set(name, value);
    return new Response(answer.body, { status: answer.status, headers });
  };
}
