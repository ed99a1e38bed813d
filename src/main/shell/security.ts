import { app, type Session, type WebContents } from 'electron';
import { APP_URL, DEV_SERVER } from './scheme.ts';

const LOCAL_URLS = [APP_URL, 'blob:', 'data:'];
/** Putting text or a picture on the clipboard, in answer to a click. */
const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';

function restrictSession(session: Session): void {
  // Chromium fetches a dictionary for each language, even with checking off.
  session.setSpellCheckerEnabled(false);
  session.setSpellCheckerLanguages([]);
  session.setPermissionRequestHandler((_contents, permission, answer) => answer(isAllowed(permission)));
  session.setPermissionCheckHandler((_contents, permission) => isAllowed(permission));
  session.setDevicePermissionHandler(() => false);
  session.on('will-download', (event) => event.preventDefault());
  if (DEV_SERVER) return;
  session.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !LOCAL_URLS.some((start) => url.startsWith(start)) }),
  );
}

function restrictPage(contents: WebContents): void {
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  // WebRTC is the one way out that neither the policy nor the request filter sees.
  contents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp');
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.on('will-navigate', (event) => {
    // A page that reloads itself goes nowhere.
    if (event.url !== APP_URL) event.preventDefault();
  });
}

/** Call it before the app is ready, so that it holds for every session and page. */
export function setUpSecurity(): void {
  // These two stop Chromium's own requests as well, which no page makes and no filter sees.
  app.commandLine.appendSwitch('no-proxy-server');
  if (!DEV_SERVER) app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND');
  app.on('session-created', restrictSession);
  app.on('web-contents-created', (_event, contents) => restrictPage(contents));
}
