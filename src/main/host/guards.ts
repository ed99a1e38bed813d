import type { MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { createHash, timingSafeEqual } from 'node:crypto';
import { refusal } from './refusal.ts';
import { isApiRequest } from './site.ts';

/** On any port, since SSH may forward another one to ours. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d{1,5})?$/i;

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Refuses a page of any other origin, and one whose own name has been pointed at this machine. */
export const sameOriginOnly: MiddlewareHandler = async (context, next) => {
  const { host = '', origin, 'sec-fetch-site': site = 'none' } = context.req.header();
  if (!LOOPBACK_HOST.test(host)) return refusal(403, 'ZeroPhase answers only as localhost. Forward its port by SSH.');
  // An image or a link on a page at another port of localhost sends our cookie, but no Origin.
  const isEmbedded = isApiRequest(context.req.raw) && site !== 'same-origin' && site !== 'none';
  if (isEmbedded || (origin !== undefined && origin !== `http://${host}`)) {
    return refusal(403, 'ZeroPhase answers only its own page.');
  }
  return next();
};

/** Lets in the address that holds the token, and from then on the cookie that it sets. */
export function tokenOnly(token: string): MiddlewareHandler {
  const expected = digest(token);
  const matches = (given: string | undefined): boolean => timingSafeEqual(digest(given ?? ''), expected);
  return async (context, next) => {
    // Browsers share cookies between ports, and two servers must not replace each other's.
    const cookie = `zerophase-${new URL(context.req.url).port}`;
    if (matches(getCookie(context, cookie))) return next();
    if (!matches(context.req.query('token'))) {
      return refusal(
        401,
        'the token is missing or out of date. Open the whole address that "zerophase serve" printed.',
      );
    }
    await next();
    setCookie(context, cookie, token, { httpOnly: true, sameSite: 'Strict', path: '/' });
  };
}
