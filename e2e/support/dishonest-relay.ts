import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { WebSocket, WebSocketServer } from 'ws';
import * as z from 'zod';
import { CALL_PATH } from '../../common/connection/messages.ts';
import { decode, encode } from '../../common/encoding/cbor.ts';
import type { Frame } from '../../common/rpc/frames.ts';
import type { Scratch } from './scratch.ts';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Tests reach into messages of every shape.
type Loose = any;

export const DROP = Symbol('drop');

/** A call, an answer or a notice, on a socket or over HTTP. */
export interface Passing {
  /** The call's or notice's name; an answer has its call's. */
  name: string;
  type: 'call' | 'result' | 'notice';
  to: 'relay' | 'peer';
  /** The parameters, result or payload. Change it in place, or assign another. */
  value: Loose;
  /** For an answer, its call's parameters. */
  params?: Loose;
  /** On a socket: sends a frame of the test's own. */
  send?: (to: 'relay' | 'peer', frame: Frame) => void;
}

/** A bulk request or response, whole. */
export interface PassingBody {
  path: string;
  method: string;
  to: 'relay' | 'peer';
  body: Buffer;
}

type Hook<T> = (passing: T) => unknown;

/**
 * What peers see as their relay: the real one behind a stand-in that records everything, and misbehaves as a
 * test tells it to. Give peers `url` in place of the relay's.
 */
export async function startDishonestRelay(scratch: Scratch, relayUrl: string) {
  const hooks = new Set<Hook<Passing>>();
  const bodyHooks = new Set<Hook<PassingBody>>();
  const carried: Buffer[] = [];

  async function pass(passing: Passing) {
    for (const hook of hooks) if ((await hook(passing)) === DROP) return DROP;
    return passing.value;
  }

  function bridge(peer: WebSocket, request: http.IncomingMessage) {
    const relay = new WebSocket(new URL(request.url!, relayUrl), {
      headers: { cookie: request.headers.cookie ?? '' },
    });
    const sockets = { peer, relay };
    const calls = new Map<string, { name: string; params: unknown }>();
    const send = (to: 'relay' | 'peer', frame: Frame) => sockets[to].send(encode(frame), () => undefined);

    async function forward(to: 'relay' | 'peer', from: string, frame: Loose) {
      const field = { call: 'params', result: 'value', notice: 'payload' }[frame.type as string];
      if (frame.type === 'call') calls.set(`${from} ${frame.id}`, frame);
      if (field) {
        const call = frame.type === 'result' ? calls.get(`${to} ${frame.id}`) : undefined;
        const name = call?.name ?? frame.name;
        frame[field] = await pass({
          name,
          type: frame.type,
          to,
          value: frame[field],
          params: call?.params,
          send,
        });
        if (frame[field] === DROP) return;
      }
      send(to, frame);
    }

    for (const [from, to] of [
      ['peer', 'relay'],
      ['relay', 'peer'],
    ] as const) {
      let inOrder: Promise<unknown> = Promise.resolve();
      sockets[from].on('message', (data: Buffer) => {
        carried.push(data);
        inOrder = inOrder.then(() => forward(to, from, read(data)));
      });
      sockets[from].on('error', () => undefined).on('close', () => inOrder.then(() => sockets[to].close()));
    }
  }

  async function proxy(request: http.IncomingMessage, response: http.ServerResponse) {
    const { url: path = '', method = '' } = request;
    const name = path.split(`/${CALL_PATH}/`)[1];
    let params: unknown;

    async function alter(to: 'relay' | 'peer', body: Buffer) {
      carried.push(Buffer.from(body));
      if (name) {
        const value = await pass({
          name,
          type: to === 'relay' ? 'call' : 'result',
          to,
          value: read(body),
          params,
        });
        if (value === DROP) throw new Error('dropped');
        params ??= value;
        return Buffer.from(encode(value));
      }
      const passing = { path, method, to, body };
      for (const hook of bodyHooks) if ((await hook(passing)) === DROP) throw new Error('dropped');
      return passing.body;
    }

    carried.push(Buffer.from(path + JSON.stringify(request.headers)));
    const body = await alter('relay', await buffer(request));
    const upstream = http.request(new URL(path, relayUrl), { method, headers: withLength(request, body) });
    const [answer] = (await once(upstream.end(body), 'response')) as [http.IncomingMessage];
    const whole = await buffer(answer);
    const altered = answer.statusCode! < 300 ? await alter('peer', whole) : whole;
    response.writeHead(answer.statusCode!, withLength(answer, altered)).end(altered);
  }

  const server = http.createServer({ keepAliveTimeout: 75_000 }, (request, response) =>
    proxy(request, response).catch(() => response.destroy()),
  );
  const sockets = new WebSocketServer({ server }).on('connection', bridge);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cutConnections = () => sockets.clients.forEach((socket) => socket.terminate());
  scratch.defer(() => {
    cutConnections();
    server.close().closeAllConnections();
  });

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    cutConnections,
    /** Every byte that has passed, in either direction. */
    carried: () => Buffer.concat(carried),
    /** A hook may change what passes, wait, or return `DROP`. These return a function that removes it. */
    intercept: (hook: Hook<Passing>) => (hooks.add(hook), () => void hooks.delete(hook)),
    interceptBodies: (hook: Hook<PassingBody>) => (bodyHooks.add(hook), () => void bodyHooks.delete(hook)),
    behave: () => [hooks, bodyHooks].forEach((set) => set.clear()),
  };
}

export type DishonestRelay = Awaited<ReturnType<typeof startDishonestRelay>>;

function read(bytes: Buffer): Loose {
  return decode(z.unknown(), new Uint8Array(bytes), 'a passing message');
}

function withLength({ headers }: http.IncomingMessage, body: Buffer) {
  const { 'transfer-encoding': _chunked, ...kept } = headers;
  return { ...kept, 'content-length': String(body.length) };
}
