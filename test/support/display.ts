import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { hasDisplay } from './hosts.ts';

/** The machine's display or, where there is none, a virtual one of its own. `env` points a program at it. */
export async function openDisplay() {
  if (hasDisplay) return { env: {}, close() {} };
  const xvfb = spawn('Xvfb', ['-displayfd', '3', '-screen', '0', '2560x1440x24', '-nolisten', 'tcp', '-noreset'], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  });
  const close = () => {
    process.off('exit', close);
    xvfb.kill();
  };
  process.on('exit', close);
  const [number] = await once(xvfb.stdio[3], 'data');
  return { env: { DISPLAY: `:${parseInt(number)}` }, close };
}
