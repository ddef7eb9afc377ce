import { once } from 'node:events';
import net, { type AddressInfo, type Socket } from 'node:net';
import type { Scratch } from '../../../e2e/support/scratch.ts';

/** What a sender may have on its way beyond the line's own content, as a router's queue would hold. */
const QUEUE_BYTES = 128 * 1024;
const UNLIMITED_WINDOW_BYTES = 8 * 1024 * 1024;

/** It can be changed while the link is in use. */
export interface Shape {
  /** In each direction, shared by all connections. */
  megabits?: number;
  roundTripMs?: number;
}

interface Direction {
  bytes: number;
  busyUntil: number;
}

/** A slow line on loopback. It models rate, delay and TCP's handshake, but neither loss nor slow start. */
export interface Link {
  port: number;
  url: string;
  shape: Shape;
  /** From those who connect to the target, and back. */
  up: { readonly bytes: number };
  down: { readonly bytes: number };
}

export async function startLink(
  scratch: Scratch,
  target: number,
  shape: Shape = {},
  port = 0,
): Promise<Link> {
  const [up, down] = [
    { bytes: 0, busyUntil: 0 },
    { bytes: 0, busyUntil: 0 },
  ];
  const sockets = new Set<Socket>();
  const server = net.createServer({ noDelay: true, allowHalfOpen: true }, (near) => {
    const far = net.connect({ port: target, host: '127.0.0.1', noDelay: true, allowHalfOpen: true });
    const connected = performance.now() + (link.shape.roundTripMs ?? 0);
    for (const socket of [near, far]) sockets.add(socket.on('close', () => sockets.delete(socket)));
    carry(near, far, link, up, connected);
    carry(far, near, link, down, connected);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const bound = (server.address() as AddressInfo).port;
  const link: Link = { port: bound, url: `http://127.0.0.1:${bound}/`, shape, up, down };
  scratch.defer(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return link;
}

function carry(from: Socket, to: Socket, link: Link, direction: Direction, connected: number): void {
  const queue: { due: number; deliver(): void }[] = [];
  let onTheWay = 0;

  function tick(): void {
    while (queue[0] && queue[0].due <= performance.now()) queue.shift()?.deliver();
    if (queue[0]) setTimeout(tick, queue[0].due - performance.now());
  }

  function send(bytes: number, deliver: () => void): void {
    const { megabits = Infinity, roundTripMs = 0 } = link.shape;
    direction.busyUntil = Math.max(performance.now(), direction.busyUntil) + (bytes * 8) / (megabits * 1000);
    const due = Math.max(connected, direction.busyUntil) + roundTripMs / 2;
    if (queue.push({ due, deliver }) === 1) setImmediate(tick);
  }

  function window(): number {
    const { megabits, roundTripMs = 0 } = link.shape;
    return megabits ? (megabits * 1000 * roundTripMs) / 8 + QUEUE_BYTES : UNLIMITED_WINDOW_BYTES;
  }

  /** A receiver that has hung up opens no window, so what still waits at the sender never travels. */
  function delivered(bytes: number): void {
    if (!to.destroyed && (onTheWay -= bytes) <= window()) from.resume();
  }

  from.on('data', (data: Buffer) => {
    direction.bytes += data.length;
    if ((onTheWay += data.length) > window()) from.pause();
    send(data.length, () => to.write(data, () => delivered(data.length)));
  });
  from.on('end', () => send(0, () => to.end()));
  from.on('error', () => send(0, () => to.destroy()));
}
