// Reads seeded mutations of one file. mutations.test.ts runs it as a process of its own, so that it can be capped.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { InputError } from '../../src/core/errors.ts';
import { parseCalibration } from '../../src/core/study/calibration.ts';
import { readBytes } from './scans.ts';

const [path, seed, numRuns] = process.argv.slice(2);
const whole = readFileSync(path);
const WORDS = ['', '0', '-1', '99999999999', '1e999', 'NaN', 'null', '"', '<', 'XFD1048576', '\n', ',,'];
const edit = fc.record({
  at: fc.nat(),
  byte: fc.constantFrom(0, 1, 0x7f, 0x80, 0xff),
  word: fc.constantFrom(...WORDS),
});

function mutateBytes(bytes, edits) {
  const altered = new Uint8Array(bytes);
  // Half of the edits fall in the header, where the sizes are.
  edits.forEach(({ at, byte }, nth) => (altered[at % Math.min(nth % 2 ? Infinity : 700, bytes.length)] = byte));
  return altered;
}

function mutateWords(bytes, edits) {
  const words = Buffer.from(bytes)
    .toString()
    .split(/([\w.+-]+)/);
  edits.forEach(({ at, word }, nth) => (words[at % Math.min(nth % 2 ? Infinity : 200, words.length)] = word));
  return Buffer.from(words.join(''));
}

/** A workbook is altered inside its archive, whose checksum would otherwise stop every mutation at the door. */
function mutate(edits) {
  if (/\.(csv|json)$/.test(path)) return mutateWords(whole, edits);
  if (!path.endsWith('.xlsx')) return mutateBytes(whole, edits);
  const parts = unzipSync(whole);
  const names = Object.keys(parts).filter((name) => /sheet|workbook|shared/.test(name));
  const name = names[edits[0].at % names.length];
  return zipSync({ ...parts, [name]: mutateWords(parts[name], edits) }, { level: 0 });
}

async function read(bytes) {
  if (path.endsWith('.json')) return parseCalibration(Buffer.from(bytes).toString());
  const { frames } = await readBytes(bytes, { asAnatomy: path.endsWith('.jpg') });
  if (!frames.every(({ data }) => data.every(Number.isFinite))) throw new Error('A value is not finite.');
  if (frames[0].affineLps?.flat().some((value) => !Number.isFinite(value))) throw new Error('The place is not finite.');
}

await read(whole);
const failures = [];
const samples = fc.noBias(fc.array(edit, { minLength: 1, maxLength: 4 }));
for (const edits of fc.sample(samples, { seed: Number(seed), numRuns: Number(numRuns) })) {
  await read(mutate(edits)).catch((error) => {
    if (!(error instanceof InputError && /^[^\p{Cc}]{20,1500}\.$/u.test(error.message))) failures.push(error.stack);
  });
}
console.log(JSON.stringify({ failures, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
