import { afterEach, expect, test, vi } from 'vitest';
import { startDishonestRelay, DROP } from '../../e2e/support/dishonest-relay.ts';
import { signUp } from '../../e2e/support/accounts.ts';
import { startRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

test('a socket that looks open but has gone silent, as after sleep, is replaced', async () => {
  const relay = await startRelay(scratch);
  const network = await startDishonestRelay(scratch, relay.url);
  const { client } = await signUp(scratch, relay, 'ada', { url: network.url });
  const { connection } = client;

  // The client's pulse is the first interval of a new socket. Calling it stands for 20 seconds.
  const intervals = vi.spyOn(globalThis, 'setInterval');
  const reconnected = new Promise((resolve) => connection.events.on('online', resolve));
  network.cutConnections();
  await reconnected;
  const [[pulse]] = intervals.mock.calls;
  const { bearer } = await connection.ready();

  network.intercept(({ name }) => (name === 'connection.ping' ? DROP : undefined));
  await expect
    .poll(async () => {
      pulse();
      return (await connection.ready()).bearer;
    })
    .not.toBe(bearer);
});
