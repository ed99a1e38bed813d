import { afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { launchBrowser } from '../support/window.ts';
import { Driver } from './driver.ts';

/** Asks again until the assertion that follows holds. */
export const eventually = (read) => expect.poll(read, { timeout: 45_000, interval: 60 });

/** A new window on an empty library for each test. Any uncaught error or policy violation in it fails the test. */
export function useWindow(host, options) {
  const ui = new Driver();
  let browser;
  beforeAll(async () => {
    if (host === 'chromium') browser = await launchBrowser();
    return () => browser?.close();
  });
  beforeEach(() => {
    ui.useNewLibrary();
    return ui.open(host, { browser, ...options });
  });
  afterEach(async () => {
    const { problems } = ui.window;
    await ui.close();
    expect(problems).toEqual([]);
  });
  return ui;
}
