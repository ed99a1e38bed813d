import { availableParallelism, cpus, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { Driver } from '../test/renderer/driver.ts';
import { whatIsMissing } from '../test/support/hosts.ts';

/** Runs `work` in the workstation's window: in Electron if it is installed, unless `--host chromium` is given. */
export async function inWindow(
  work: (ui: Driver) => Promise<void>,
  prepare?: (databasePath: string) => void,
): Promise<void> {
  const { values } = parseArgs({ options: { host: { type: 'string' } }, strict: false });
  const host = values.host ?? (whatIsMissing('electron') ? 'chromium' : 'electron');
  const ui = new Driver();
  try {
    prepare?.(ui.databasePath);
    await ui.open(host, { size: { width: 1920, height: 1080 } });
    const engine = await ui.page.evaluate(() => navigator.userAgent.match(/(Chrome|Electron)\/\d+/g)?.join(', '));
    const size = await ui.page.evaluate(() => `${innerWidth} × ${innerHeight}`);
    console.log(
      `${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}. ${engine}, ${size}, no GPU.\n`,
    );
    await work(ui);
  } finally {
    await ui.close();
  }
}
