import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { findElectron } from '../scripts/electron-binary.ts';
import { openDisplay } from '../test/support/display.ts';
import { until } from '../test/support/until.ts';
import { ROOT } from '../test/support/window.ts';

/** Evaluates an expression in Electron's main process, where `electron` is its module. */
type Evaluate = <T>(expression: string) => Promise<T>;

const START_MS = 3000;
const WINDOW = 'electron.BrowserWindow.getAllWindows()[0]';

function inspectorAddress(stderr: Readable): Promise<string> {
  let text = '';
  return new Promise((resolve, reject) => {
    stderr.on('data', (chunk) => {
      const address = /(ws:\S+)\s/.exec((text += chunk));
      if (address) resolve(address[1]);
    });
    stderr.once('close', () => reject(new Error(`Electron did not start: ${text}`)));
  });
}

async function connect(socket: WebSocket): Promise<Evaluate> {
  await once(socket, 'open');
  return async (expression) => {
    const params = {
      // The promise is kept in a global, since the inspector's own hold on it does not survive a collection.
      expression: `globalThis.evaluation = (async (electron) => ${expression})(require('electron'))`,
      includeCommandLineAPI: true,
      awaitPromise: true,
      returnByValue: true,
    };
    socket.send(JSON.stringify({ id: 1, method: 'Runtime.evaluate', params }));
    const [{ data }] = await once(socket, 'message');
    const { error, result } = JSON.parse(data);
    if (error || result.exceptionDetails) throw new Error(`Electron refused an expression: ${data}`);
    return result.result.value;
  };
}

/** Runs in the page. It searches for a study, opens it, and waits for five pictures. */
async function openInPage(name: string): Promise<void> {
  const find = async (selector: string, matches: (element: HTMLElement) => boolean): Promise<HTMLElement> => {
    for (const deadline = Date.now() + 30_000; Date.now() < deadline;) {
      const found = [...document.querySelectorAll<HTMLElement>(selector)].find(matches);
      if (found) return found;
      await new Promise(requestAnimationFrame);
    }
    throw new Error(`No ${selector} came for ${name}.`);
  };
  const search = (await find('input[type=search]', () => true)) as HTMLInputElement;
  search.select();
  document.execCommand('insertText', false, name);
  (await find('nav li b', ({ textContent }) => textContent === name)).click();
  await find('main :is(h1, h2)', ({ textContent }) => textContent.startsWith(`${name} ·`));
  await find('main', (main) => main.querySelectorAll('[role=application]:has(canvas)').length === 5);
}

/**
 * Opens each study in turn, and gives the bytes that all of Electron's processes hold after each. Playwright would keep
 * every response in the page's process, so the window is worked from the main process, with no debugger on the page.
 */
export async function memoryOfOpening(databasePath: string, names: readonly string[]): Promise<number[]> {
  const display = await openDisplay();
  const flags = [
    '--inspect=0',
    '--no-sandbox',
    '--disable-gpu',
    `--user-data-dir=${join(dirname(databasePath), 'profile')}`,
  ];
  const app = spawn(findElectron() ?? 'electron', [...flags, ROOT, `--db=${databasePath}`], {
    env: { ...process.env, ...display.env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(app, 'exit');
  let socket: WebSocket | undefined;
  try {
    const address = await inspectorAddress(app.stderr);
    // An expression that interrupts Electron while it loads its own modules can keep it from starting.
    await sleep(START_MS);
    socket = new WebSocket(address);
    const evaluate = await connect(socket);
    const isLoaded = `${WINDOW}.webContents.getURL() !== '' && !${WINDOW}.webContents.isLoading()`;
    await until(() => evaluate(isLoaded).catch(() => false), 'The window did not open.');
    await evaluate(`${WINDOW}.setContentSize(1920, 1080)`);
    const bytes: number[] = [];
    for (const name of names) {
      const script = `(${openInPage.toString()})(${JSON.stringify(name)})`;
      await evaluate(`${WINDOW}.webContents.executeJavaScript(${JSON.stringify(script)})`);
      const sizesKb = await evaluate<number[]>(
        'electron.app.getAppMetrics().map(({ memory }) => memory.workingSetSize)',
      );
      bytes.push(1024 * sizesKb.reduce((sum, size) => sum + size));
    }
    return bytes;
  } finally {
    socket?.close();
    app.kill();
    await exited;
    display.close();
  }
}
