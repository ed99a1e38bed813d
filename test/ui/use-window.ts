import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { Driver } from './driver.ts';

/** Asks again until the assertion that follows holds. */
export const eventually = (read) => expect.poll(read, { timeout: 45_000, interval: 60 });

/** One window for the tests of a `describe`. Any uncaught error or policy violation in it fails the test. */
export function useWindow(host, options) {
  const ui = new Driver();
  beforeAll(() => ui.open(host, options));
  afterEach(async () => {
    for (let open = await ui.page.getByRole('dialog').count(); open > 0; open--) await ui.press('Close');
    expect(ui.window.problems).toEqual([]);
  });
  afterAll(() => ui.close());
  return ui;
}
