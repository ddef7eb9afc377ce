import { once } from 'node:events';
import net, { type AddressInfo } from 'node:net';
import type { Scratch } from '../support/scratch.ts';

const REDIAL_MS = 20;

export type Cable = Awaited<ReturnType<typeof startCable>>;

/** Carries TCP to a relay on loopback. It counts the bytes, stalls past its allowance, and can be cut. */
export async function startCable(scratch: Scratch, relayUrl: string) {
  const sockets = new Set<net.Socket>();
  const cable = {
    url: '',
    carried: 0,
    allowance: Infinity,
    /** Holds a new connection while the relay is down, instead of refusing it. */
    waitsForRelay: false,
    cut: () => sockets.forEach((socket) => socket.destroy()),
  };
  const join = (from: net.Socket, to: net.Socket) => {
    sockets.add(from.setNoDelay());
    from.pipe(to);
    from.on('data', ({ length }) => (cable.carried += length) >= cable.allowance && from.unpipe(to).pause());
    from.on('error', () => to.destroy());
    from.on('close', () => {
      sockets.delete(from);
      to.destroySoon();
    });
  };
  const dial = (near: net.Socket) => {
    const far = net.connect(Number(new URL(relayUrl).port), '127.0.0.1');
    const refused = () => {
      if (cable.waitsForRelay && server.listening) setTimeout(dial, REDIAL_MS, near);
      else near.destroy();
    };
    far.once('error', refused).once('connect', () => {
      far.off('error', refused);
      if (near.destroyed) return void far.destroy();
      join(near, far);
      join(far, near);
    });
  };
  const server = net.createServer((near) => dial(near.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cable.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  scratch.defer(() => {
    server.close();
    cable.cut();
  });
  return cable;
}
