import { once } from 'node:events';
import http from 'node:http';
import net, { type AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { deferred } from '../../common/async/deferred.ts';
import { CHUNKS_PATH, UPLOADS_PATH } from '../../common/content/messages.ts';
import type { Scratch } from '../support/scratch.ts';

const SUB_PATH = '/nano';

/** The network between a browser and the relay, which a test can watch, stall and cut. It serves on a sub-path. */
export async function startLine(scratch: Scratch, relayUrl: string) {
  const port = Number(new URL(relayUrl).port);
  const sockets = new Set<net.Socket>();
  let stall = { after: Infinity, released: deferred() };

  async function* meter(pieces: AsyncIterable<Buffer>) {
    for await (const piece of pieces) {
      if (line.contentBytes >= stall.after) await stall.released.promise;
      line.contentBytes += piece.length;
      yield piece;
    }
  }

  async function forward(request: http.IncomingMessage, response: http.ServerResponse) {
    const path = request.url!.slice(SUB_PATH.length);
    line.paths.push(request.url!);
    const isWorker = path === '/sw.js';
    const headers = isWorker ? {} : request.headers;
    const upstream = http.request({ port, path, headers, method: request.method, agent: false });
    response.on('close', () => upstream.destroy());
    const sent = path.includes(UPLOADS_PATH)
      ? pipeline(request, meter, upstream)
      : pipeline(request, upstream);
    const [[answer]] = (await Promise.all([once(upstream, 'response'), sent])) as [
      [http.IncomingMessage],
      void,
    ];
    const { connection: _, ...answerHeaders } = answer.headers;
    if (isWorker) delete answerHeaders['content-length'];
    response.writeHead(answer.statusCode!, answerHeaders);
    if (isWorker) response.write(line.workerPreamble);
    await (path.includes(CHUNKS_PATH) ? pipeline(answer, meter, response) : pipeline(answer, response));
  }

  const server = http.createServer((request, response) =>
    forward(request, response).catch(() => response.destroy()),
  );
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  server.on('upgrade', (request, socket) => {
    const upstream = net.connect(port, '127.0.0.1');
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET ${request.url!.slice(SUB_PATH.length)} HTTP/1.1\r\n${headers.join('')}\r\n`);
    pipeline(socket, upstream, socket).catch(() => undefined);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const line = {
    url: `http://localhost:${(server.address() as AddressInfo).port}${SUB_PATH}/`,
    /** Of every request that left the browser. */
    paths: [] as string[],
    /** File content that has passed, in either direction. */
    contentBytes: 0,
    /** Changing it makes browsers see a new version of the app. */
    workerPreamble: '',
    /** Content stops flowing after this many more bytes, until `release`. */
    stallAfter(bytes: number) {
      stall = { after: line.contentBytes + bytes, released: deferred() };
    },
    get stalled() {
      return line.contentBytes >= stall.after;
    },
    release() {
      stall.after = Infinity;
      stall.released.resolve();
    },
    cut: () => sockets.forEach((socket) => socket.destroy()),
  };
  scratch.defer(() => {
    line.cut();
    server.close();
  });
  return line;
}
