// The app would take this file's path for a scan to open.
process.argv.splice(process.argv.indexOf('-r'), 2);

// A page that loads while Playwright attaches can leave it waiting for ever, so the app waits for its call. Playwright's
// own preload does so too, but also turns off Chromium's background requests, which the tests must be able to see.
const { app } = process.getBuiltinModule('module').createRequire(process.execPath)('electron');
const ready = Promise.all([app.whenReady(), new Promise((resolve) => (globalThis.__playwright_run = resolve))]);
app.whenReady = () => ready;
