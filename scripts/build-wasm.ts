// Compiles the AssemblyScript kernels to build/kernels.wasm, or to the path given.
import asc from 'assemblyscript/asc';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MAX_PAGES } from '../src/core/engine/simd/heap.ts';

const root = join(import.meta.dirname, '..');
const target = process.argv[2] ?? join(root, 'build/kernels.wasm');

/** A call inside a butterfly would cost more than its arithmetic, so the optimiser inlines far more than it would. */
class InlineSmallFunctions {
  afterCompile() {
    this.binaryen.setAlwaysInlineMaxSize(120);
  }
}

const options = [
  ['src/core/engine/simd/assembly/kernels.ts', '--baseDir', root, '--outFile', 'kernels.wasm'],
  ['-O3', '--converge', '--noAssert', '--runtime', 'stub', '--enable', 'simd,threads', '--disable', 'bulk-memory'],
  ['--importMemory', '--sharedMemory', '--noExportMemory', '--initialMemory', '1', '--maximumMemory', `${MAX_PAGES}`],
  ['--memoryBase', '1024'],
  // These warn of 64-bit memories and of vectors passed to JavaScript, and the kernels have neither.
  ['--disableWarning', '112', '--disableWarning', '201'],
].flat();

const { error } = await asc.main(options, {
  stderr: process.stderr,
  transforms: [InlineSmallFunctions],
  writeFile(_name, bytes) {
    // A program that starts meanwhile must not find half a file.
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(`${target}.${process.pid}`, bytes);
    renameSync(`${target}.${process.pid}`, target);
  },
});
if (error) throw error;
