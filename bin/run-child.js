import { spawn } from 'node:child_process';
import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Runs a program in this process's place: on the same terminal, and with the signals that this process gets. Gives
 * its exit code as a shell would, the signal that ended it, and whether it was asked to end.
 */
export function runChild(program, args, options = {}) {
  return new Promise((resolve) => {
    const child = spawn(program, args, { stdio: 'inherit', ...options });
    let interrupted = false;
    const passOn = (signal) => {
      interrupted = true;
      child.kill(signal);
    };
    const finish = (code, signal) => {
      for (const name of SIGNALS) process.off(name, passOn);
      resolve({ code: code ?? 128 + constants.signals[signal], signal, interrupted });
    };
    for (const name of SIGNALS) process.on(name, passOn);
    child.once('exit', finish);
    child.once('error', (error) => {
      console.error(`zerophase: ${program} could not be run (${error.code}).`);
      finish(126, null);
    });
  });
}
