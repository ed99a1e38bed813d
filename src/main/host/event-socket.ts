import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Handler } from './site.ts';

// A browser opens only six connections to one server, for all of its tabs. An event stream for each tab would use them
// up, and no edit could be sent. A WebSocket does not count towards the six.

const EVENTS_PATH = '/api/events';
const EVENT = /^data: (.*)\n\n$/s;

function requestOf({ url = '', headers }: IncomingMessage): Request {
  const entries = Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]);
  return new Request(`http://${headers.host}${url}`, { headers: entries });
}

/** Sends each event of a stream as a message, until either ends. */
async function relay(events: ReadableStream<Uint8Array>, socket: WebSocket): Promise<void> {
  const reader = events.getReader();
  socket.on('error', () => socket.terminate());
  socket.on('close', () => void reader.cancel());
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const [, event = ''] = EVENT.exec(new TextDecoder().decode(read.value)) ?? [];
    await new Promise((sent) => socket.send(event, sent));
  }
  socket.close();
}

/**
 * Also serves the event stream as a WebSocket. Its request goes through `site` as any other does, guards and all.
 * Gives a function that ends every socket.
 */
export function serveEventSockets(server: Server, site: Handler): () => void {
  // A page has nothing to send here.
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 1 });

  async function upgrade(incoming: IncomingMessage, connection: Duplex, head: Buffer): Promise<void> {
    const request = requestOf(incoming);
    const answer = new URL(request.url).pathname === EVENTS_PATH ? await site(request) : null;
    const events = answer?.ok ? answer.body : null;
    if (!events) {
      connection.end(`HTTP/1.1 ${answer?.status ?? 404} Refused\r\nConnection: close\r\n\r\n`);
      return;
    }
    // A handshake that fails never gets a socket.
    connection.once('close', () => void (events.locked || events.cancel()));
    sockets.handleUpgrade(incoming, connection, head, (socket) => void relay(events, socket));
  }

  server.on('upgrade', (incoming: IncomingMessage, connection: Duplex, head: Buffer) => {
    connection.on('error', () => connection.destroy());
    upgrade(incoming, connection, head).catch(() => connection.destroy());
  });
  return () => sockets.clients.forEach((socket) => socket.terminate());
}
