import { FILTER_RULES } from '../engine.ts';
import type { Spectrum } from '../spectrum.ts';
import type { Arena } from './heap.ts';
import { CELL_BYTES, planLine, planRowSplit, type LinePlan, type RowSplit } from './line-plan.ts';
import type { ThreadPool } from './thread-pool.ts';

/** In the order of assembly/columns.ts. */
const COLUMN_RULES = [...FILTER_RULES, 'store', 'load'] as const;
export type ColumnRule = (typeof COLUMN_RULES)[number];

/** Below this many padded pixels, waking a thread takes about as long as it saves. */
const SHARED_FROM_PIXELS = 40_000;

/** The plans for one padded shape. An image has only an outer axis before its rows; its middle has a length of one. */
interface Layout {
  readonly outer: LinePlan;
  readonly middle: LinePlan;
  readonly row: LinePlan;
  readonly split: RowSplit;
}

/** A transform as three passes: along the rows, along the other axes with the rule in between, and back along the rows. */
export class Passes {
  readonly #arena: Arena;
  readonly #pool: ThreadPool;
  readonly #lines = new Map<number, LinePlan>();
  readonly #splits = new Map<number, RowSplit>();

  constructor(arena: Arena, pool: ThreadPool) {
    this.#arena = arena;
    this.#pool = pool;
  }

  /** Bins lie by group of four row frequencies, then along the middle axis, then the outer axis, then by lane. */
  createSpectrum(shape: readonly number[], array: (length: number) => Float32Array): Spectrum {
    const { outer, middle, split } = this.#layoutOf(shape);
    const length = 4 * split.groups * middle.length * outer.length;
    return {
      shape,
      re: array(length),
      im: array(length),
      indexOf(frequency) {
        const slot = split.slotOf[frequency[shape.length - 1]];
        const line = (slot >> 2) * middle.length + (shape.length === 3 ? middle.cellOf[frequency[1]] : 0);
        return 4 * (line * outer.length + outer.cellOf[frequency[0]]) + (slot & 3);
      },
    };
  }

  /** `input` and `output` are addresses. The rule 'load' reads no input, and 'store' writes no output. */
  run(rule: ColumnRule, spectrum: Spectrum, shape: readonly number[], input: number, output: number): void {
    const { outer, middle, row, split } = this.#layoutOf(spectrum.shape);
    const middleCount = shape.length === 3 ? shape[1] : 1;
    const rows = shape[0] * middleCount;
    const columns = shape[shape.length - 1];
    const blocks = Math.ceil(rows / 8);
    // An odd number of blocks keeps a row's cells from falling into one set of the cache.
    const groupBytes = (blocks | 1) * 8 * CELL_BYTES;
    const halfway = this.#arena.temporary('halfway', split.groups * groupBytes);

    const planeCells = middle.length > 1 ? shape[0] * (middle.cells | 1) : 0;
    const scratchBytes = 4 * Math.ceil((Math.max(row.cells + 1, outer.cells + planeCells) + 1) / 4) * CELL_BYTES;
    const scratch = this.#arena.temporary('scratch', this.#pool.threads * scratchBytes);
    const pixels = outer.length * middle.length * row.length;
    const shared = pixels >= SHARED_FROM_PIXELS;
    const alongRows = (kernel: 'forwardRows' | 'inverseRows', image: number): void => {
      const job = { kernel, tasks: blocks, shared, scratch, scratchBytes };
      this.#pool.run(job, row.address, split.pairs, halfway, groupBytes, image, rows, columns);
    };

    // The forward row pass doubles its result, and no pass divides by the size.
    const scale = (rule === 'load' ? 1 : 0.5) / (rule === 'store' ? 1 : pixels);
    if (rule !== 'load') alongRows('forwardRows', input);
    this.#pool.run(
      { kernel: 'filterColumns', tasks: split.groups, shared, scratch, scratchBytes },
      outer.address,
      shape[0],
      middle.address,
      middleCount,
      halfway,
      groupBytes,
      COLUMN_RULES.indexOf(rule),
      spectrum.re.byteOffset,
      spectrum.im.byteOffset,
      scale,
    );
    if (rule !== 'store') alongRows('inverseRows', output);
  }

  #lineOf(length: number): LinePlan {
    const plan = this.#lines.get(length) ?? planLine(this.#arena, length);
    this.#lines.set(length, plan);
    return plan;
  }

  #layoutOf(shape: readonly number[]): Layout {
    const row = this.#lineOf(shape[shape.length - 1]);
    const split = this.#splits.get(row.length) ?? planRowSplit(this.#arena, row);
    this.#splits.set(row.length, split);
    return { outer: this.#lineOf(shape[0]), middle: this.#lineOf(shape.length === 3 ? shape[1] : 1), row, split };
  }
}
