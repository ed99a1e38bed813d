import { InputError } from '../../errors.ts';

const PAGE_BYTES = 65536;
/** A little under WebAssembly's 4 GiB, so that no address plus a stride wraps round. */
export const MAX_PAGES = 64_000;
export const MAX_BYTES = MAX_PAGES * PAGE_BYTES;
const CACHE_LINE_BYTES = 64;
/** The kernels are compiled on the promise that the lowest addresses are unused. */
const FIRST_ADDRESS = 1024;

/** Hands out zeroed blocks of a shared WebAssembly memory. Growing such a memory leaves earlier views valid. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  /** In order of address. */
  readonly #used: { start: number; end: number }[] = [];
  #touchedUpTo = 0;

  allocate(bytes: number): number {
    const size = Math.max(1, Math.ceil(bytes / CACHE_LINE_BYTES)) * CACHE_LINE_BYTES;
    let start = FIRST_ADDRESS;
    let index = 0;
    while (index < this.#used.length && this.#used[index].start - start < size) start = this.#used[index++].end;
    const end = start + size;
    // A kernel may read one vector past its array.
    this.#reach(end + CACHE_LINE_BYTES);
    this.#used.splice(index, 0, { start, end });
    if (start < this.#touchedUpTo) {
      new Float64Array(this.memory.buffer, start, (Math.min(end, this.#touchedUpTo) - start) / 8).fill(0);
    }
    this.#touchedUpTo = Math.max(this.#touchedUpTo, end);
    return start;
  }

  free(start: number): void {
    const index = this.#used.findIndex((block) => block.start === start);
    if (index >= 0) this.#used.splice(index, 1);
  }

  #reach(end: number): void {
    const missing = Math.ceil((end - this.memory.buffer.byteLength) / PAGE_BYTES);
    try {
      if (missing > 0) this.memory.grow(missing);
    } catch {
      throw new InputError(
        'the image needs more working memory than there is (4 GB at most). Crop it, or work slice by slice.',
      );
    }
  }
}

/** The blocks of one workspace, which are freed together. */
export class Arena {
  readonly #heap: Heap;
  readonly #blocks = new Set<number>();
  readonly #temporary = new Map<string, { start: number; bytes: number }>();
  #closed = false;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  allocate(bytes: number): number {
    this.#checkOpen();
    const start = this.#heap.allocate(bytes);
    this.#blocks.add(start);
    return start;
  }

  free(start: number): void {
    if (this.#blocks.delete(start)) this.#heap.free(start);
  }

  /** A block that is kept between calls under a name, and replaced when it is too small. */
  temporary(name: string, bytes: number): number {
    const block = this.#temporary.get(name);
    if (block && block.bytes >= bytes) return block.start;
    this.#temporary.delete(name);
    if (block) this.free(block.start);
    const start = this.allocate(bytes);
    this.#temporary.set(name, { start, bytes });
    return start;
  }

  get buffer(): ArrayBufferLike {
    return this.#heap.memory.buffer;
  }

  /** Copies a table in, and gives its address. */
  store(table: Float32Array | Uint32Array): number {
    const start = this.allocate(table.byteLength);
    new Uint32Array(this.buffer, start, table.length).set(
      new Uint32Array(table.buffer, table.byteOffset, table.length),
    );
    return start;
  }

  close(): void {
    for (const start of this.#blocks) this.#heap.free(start);
    this.#blocks.clear();
    this.#temporary.clear();
    this.#closed = true;
  }

  #checkOpen(): void {
    if (this.#closed) throw new Error('The workspace is closed.');
  }
}
