import { readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { createLock } from '../../../common/accounts/account-keys.ts';
import { registerCall } from '../../../common/accounts/entry-messages.ts';
import { resumeCall } from '../../../common/accounts/messages.ts';
import { SALT_BYTES } from '../../../common/accounts/schemas.ts';
import { retry } from '../../../common/async/retry.ts';
import { sleep } from '../../../common/async/sleep.ts';
import { postedNotice } from '../../../common/chat/calls.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { httpCall } from '../../../common/connection/http-call.ts';
import { RelayConnection } from '../../../common/connection/relay-connection.ts';
import { randomSecret } from '../../../common/crypto/suite.ts';
import { randomBytes } from '../../../common/encoding/bytes.ts';
import { joinCall } from '../../../common/rooms/messages.ts';
import { newClient } from '../../../e2e/support/client.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { peakMegabytes, type Product, signInClient, startProduct } from '../harness/product.ts';
import { atMost, type Bench, GROWTH, inTurn, ratioAtMost, type Row, seconds } from '../harness/row.ts';

const DEVICES_PER_MEMBER = 10;
/** These are whole clients, which sign, check and decrypt. The other connections only count what reaches them. */
const AUTHORS = 4;
const MESSAGES_PER_AUTHOR = 25;
const MESSAGES_PER_RUN = AUTHORS * MESSAGES_PER_AUTHOR;
const PATIENCE_MS = 60_000;

/** Everyone comes from one address here. */
const relayEnv = {
  NANO_RELAY_REGISTRATION: 'open',
  NANO_RELAY_RATE_LIMITS_CONNECTIONS_PER_ADDRESS: '10000',
  NANO_RELAY_RATE_LIMITS_CALLS_PER_ADDRESS: '100000',
  NANO_RELAY_RATE_LIMITS_MAILS_PER_ADDRESS: '10000',
};

/** The usual two steps, with random keys in place of a password's, which would take a minute of Argon2id. */
async function signUp(scratch: Scratch, { url, home }: Product, username: string): Promise<PeerClient> {
  const client = newClient(scratch, url);
  const email = `${username}@example.org`;
  const keys = { authKey: randomSecret(), wrapKey: randomSecret() };
  const lock = { ...createLock(keys, randomSecret()), saltInput: randomBytes(SALT_BYTES) };
  await httpCall(client.platform.transport, registerCall, { email, lock });
  const outbox = path.join(home, 'relay', 'outbox');
  const readToken = async (): Promise<string> => {
    const file = path.join(outbox, (await readdir(outbox)).find((name) => name.endsWith('.txt')) ?? 'none');
    const text = await readFile(file, 'utf8');
    await rm(file);
    return /^http\S+\/(\S+)$/m.exec(text)?.[1] ?? '';
  };
  await sleep(5);
  const token = await retry(readToken, { attempts: 8, shouldRetry: () => true });
  await client.accounts.registration.finish(token, keys, { email, username });
  await client.connection.ready();
  return client;
}

/** Another socket of this client's session. Resolves to the indexes of the messages that reach it. */
async function listen(scratch: Scratch, { platform, accounts }: PeerClient): Promise<Set<number>> {
  const heard = new Set<number>();
  const connection = new RelayConnection(platform.transport, console.error);
  connection.handlers.on(postedNotice, ({ message }) => heard.add(message.header.index));
  connection.start(
    async (rpc) => void (await rpc.call(resumeCall, { token: accounts.session.require().token })),
  );
  scratch.defer(() => connection.stop());
  await connection.ready();
  return heard;
}

/** Starts a relay with a room of `size`, and lets the room talk once in each run. */
async function measureRoom(
  bench: Bench,
  size: number,
): Promise<Record<'lost' | 'memory' | 'times', number[]>> {
  const scratch = new Scratch();
  bench.scratch.defer(() => scratch.dispose());
  const product = await startProduct(scratch, { folder: scratch.folder(), relayEnv });
  const { room } = product;
  const owner = await signInClient(scratch, product.url);
  const members: PeerClient[] = [];
  for (let index = 1; index < size; index++) {
    const member = await signUp(scratch, product, `member${index}`);
    member.close();
    await owner.rooms.invite(room, `member${index}`);
    members.push(member);
  }
  const authors = [owner];
  for (const { platform } of members) {
    const device = newClient(scratch, product.url, platform);
    await device.accounts.resume();
    if (authors.length < AUTHORS) {
      await device.rooms.accept(room);
      authors.push(device);
    } else {
      await device.connection.call(joinCall, { room }).finally(() => device.close());
    }
  }
  const listeners: Set<number>[] = [];
  for (const member of [owner, ...members]) {
    listeners.push(
      ...(await Promise.all(Array.from({ length: DEVICES_PER_MEMBER }, () => listen(scratch, member)))),
    );
  }

  const chat = { kind: 'room', id: room } as const;
  const times: number[] = [];
  const { lost, memory } = await inTurn(bench, {
    lost: async (run) => {
      const total = (run + 1) * MESSAGES_PER_RUN;
      const missing = (): number => listeners.reduce((sum, heard) => sum + total - heard.size, 0);
      const time = await seconds(async () => {
        const talk = async (author: PeerClient): Promise<void> => {
          for (let line = 0; line < MESSAGES_PER_AUTHOR; line++)
            await author.chat.send(chat, { text: `Line ${line}` });
        };
        await Promise.all(authors.map(talk));
        for (const end = Date.now() + PATIENCE_MS; missing() > 0 && Date.now() < end;) await sleep(20);
      });
      times.push(time);
      const { rows } = await owner.chat.timeline(chat, 0);
      return missing() + total - rows.filter((row) => row.type === 'message' && row.content).length;
    },
    memory: async () => peakMegabytes(product.relayPid),
  });
  await scratch.dispose();
  return { lost, memory, times };
}

export const crowd: Row = {
  name: 'crowd',
  async *measure(bench) {
    const size = bench.quick ? 40 : 200;
    const [small, large] = [await measureRoom(bench, size / GROWTH), await measureRoom(bench, size)];
    const work = `${size * DEVICES_PER_MEMBER} connections, chat in a room of ${size}`;
    const name = `${(size / GROWTH) * DEVICES_PER_MEMBER} connections`;
    yield { work: `${work}: lost`, unit: 'messages', ours: large.lost, target: atMost(0, 'lost') };
    yield {
      work: `${work}: memory of the relay`,
      unit: 'MB',
      ours: large.memory,
      peer: { name, values: small.memory },
      target: atMost(500, 'MB'),
    };
    yield {
      work: `${work}: ${MESSAGES_PER_RUN} messages reach all`,
      unit: 's',
      ours: large.times,
      peer: { name, values: small.times },
      target: ratioAtMost(GROWTH),
    };
  },
};
