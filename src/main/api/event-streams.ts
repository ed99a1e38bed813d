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
  readonly #streams = new Set<Stream>();

  open(first: readonly WorkstationEvent[]): Response {
    let opened: Stream;
    const body = new ReadableStream<Uint8Array>(
      {
        start: (stream) => {
          if (this.#streams.size >= MAX_STREAMS) this.#drop([...this.#streams][0]);
          this.#streams.add((opened = stream));
          for (const event of first) stream.enqueue(encode(event));
        },
        cancel: () => void this.#streams.delete(opened),
      },
      { highWaterMark: MAX_BACKLOG_BYTES, size: (chunk) => chunk.length },
    );
    return new Response(body, { headers: { 'Content-Type': 'text/event-stream' } });
  }

  send(event: WorkstationEvent): void {
    const message = encode(event);
    for (const stream of this.#streams) {
      if ((stream.desiredSize ?? 0) > 0) stream.enqueue(message);
      else this.#drop(stream);
    }
  }

  close(): void {
    for (const stream of this.#streams) this.#drop(stream);
  }

  #drop(stream: Stream): void {
    this.#streams.delete(stream);
    stream.close();
  }
}
