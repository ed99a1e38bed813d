import type { WorkstationEvent } from '../services/events.ts';

/** Electron does not say when a page has stopped listening, so the oldest stream makes way for a new one. */
const MAX_STREAMS = 16;
/** A stream this far behind has no reader. A live one that is dropped reconnects and loads everything afresh. */
const MAX_BACKLOG_BYTES = 8 * 2 ** 20;

type Stream = ReadableStreamDefaultController<Uint8Array>;

function encode(event: WorkstationEvent): Uint8Array {
  return new TextEncoder().encode(`data: ${JSON.stringify(event)}\n\n`);
}

/** The open server-sent event streams, one for each window. */
export class EventStreams {
  /** Each stream, and the window that reads it if that gave its name. */
  readonly #streams = new Map<Stream, string | undefined>();
  readonly #onGone: (window: string) => void;

  /** `onGone` hears of each window whose last stream has ended. */
  constructor(onGone: (window: string) => void) {
    this.#onGone = onGone;
  }

  open(first: readonly WorkstationEvent[], window?: string): Response {
    let opened: Stream;
    const body = new ReadableStream<Uint8Array>(
      {
        start: (stream) => {
          opened = stream;
          this.#streams.set(stream, window);
          if (this.#streams.size > MAX_STREAMS) this.#drop([...this.#streams.keys()][0]);
          for (const event of first) stream.enqueue(encode(event));
        },
        cancel: () => this.#remove(opened),
      },
      { highWaterMark: MAX_BACKLOG_BYTES, size: (chunk) => chunk.length },
    );
    return new Response(body, { headers: { 'Content-Type': 'text/event-stream' } });
  }

  send(event: WorkstationEvent): void {
    const message = encode(event);
    for (const stream of this.#streams.keys()) {
      if ((stream.desiredSize ?? 0) > 0) stream.enqueue(message);
      else this.#drop(stream);
    }
  }

  close(): void {
    for (const stream of this.#streams.keys()) this.#drop(stream);
  }

  #drop(stream: Stream): void {
    this.#remove(stream);
    stream.close();
  }

  #remove(stream: Stream): void {
    const window = this.#streams.get(stream);
    this.#streams.delete(stream);
    if (window !== undefined && ![...this.#streams.values()].includes(window)) this.#onGone(window);
  }
}
