import { afterAll, beforeAll, expect, test } from 'vitest';
import { deferred } from '../../common/async/deferred.ts';
import { requestCall, sealedNotice } from '../../common/channel/messages.ts';
import { defineRoomOperation } from '../../common/channel/operation.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { errorOf } from '../../common/connection/http-call.ts';
import { CHUNK_BYTES, MAX_RUN_BYTES } from '../../common/content/layout.ts';
import {
  beginUpload,
  CHUNKS_PATH,
  DELIVERIES_PATH,
  type Parts,
  readHead,
  UPLOADS_PATH,
  type UploadTerms,
} from '../../common/content/messages.ts';
import { UploadCipher } from '../../common/content/upload-cipher.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { emptySchema } from '../../common/encoding/schemas.ts';
import { addMember } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { fingerprint, MIB, noise, writeNoise } from './support.ts';

const wait = defineRoomOperation('test.wait', { needs: 'read', params: emptySchema, result: emptySchema });

const scratch = new Scratch();
let stack: Stack;
let owner: PeerClient;
let member: PeerClient;
let film: Uint8Array;

async function refusal({ connection }: PeerClient, path: string, body?: Uint8Array) {
  const response = await connection.request(path, { method: body ? 'POST' : 'GET', body });
  return response.status < 300 ? (response.body.cancel(), 'accepted') : (await errorOf(response, '')).code;
}

async function ticketFor(client: PeerClient) {
  const { result, channel } = await client.channels.requestVia(stack.room, readHead, { path: 'film' });
  return { ticket: (result.content as Parts).ticket, channel };
}

beforeAll(async () => {
  stack = await startStack(scratch);
  owner = stack.owner.client;
  member = (await addMember(stack, 'mia')).client;
  film = writeNoise(stack.folder, 'film', 32 * MIB);
});
afterAll(() => scratch.dispose());

test("a ticket serves only its own reader, and only the file's chunks", async () => {
  const { ticket } = await ticketFor(owner);
  const get = (client: PeerClient, rest: string) => refusal(client, `${CHUNKS_PATH}/${rest}`);
  expect(await get(owner, `${ticket}/127/1`)).toBe('accepted');
  expect(await get(member, `${ticket}/0/1`)).toBe('expired');
  expect(await get(owner, `${randomId()}/0/1`)).toBe('expired');
  expect(await get(owner, `${ticket}/0/257`)).toBe('limit-exceeded');
  for (const span of ['127/2', '0/0', '-1/1', '1e1/1', `${'9'.repeat(16)}/1`]) {
    expect(await get(owner, `${ticket}/${span}`)).toBe('malformed');
  }
  const anonymous = await fetch(`${stack.relay.url}${CHUNKS_PATH}/${ticket}/0/1`);
  expect(anonymous.status).toBe(401);
  expect(await refusal(member, `${DELIVERIES_PATH}/${randomId()}`, noise(10, 1))).toBe('expired');
});

test("nobody can use another's channel", async () => {
  const { channel } = await ticketFor(owner);
  const message = { channel: channel.id, counter: 0, sealed: noise(50, 1) };
  let heard = 0;
  owner.connection.handlers.on(sealedNotice, () => heard++);
  member.connection.notify(sealedNotice, message);
  await expect(member.connection.call(requestCall, message)).rejects.toMatchObject({
    code: 'unknown-channel',
  });
  expect(await refusal(member, `${UPLOADS_PATH}/${channel.id}/${randomId()}/0`, noise(10, 1))).toBe(
    'expired',
  );
  await ticketFor(owner);
  expect(heard).toBe(0);
});

test('an upload takes no chunks beyond its size, its window or the size of a run', async () => {
  const size = 300 * CHUNK_BYTES + 10;
  const { result, channel } = await owner.channels.requestVia(stack.room, beginUpload, {
    uploadId: randomId(),
    path: 'odd',
    size,
  });
  const { ticket, key } = result as UploadTerms;
  const cipher = await UploadCipher.create(key, size);
  const post = (first: number, body: Uint8Array) =>
    refusal(owner, `${UPLOADS_PATH}/${channel.id}/${ticket}/${first}`, body);
  const send = async (first: number, length: number) =>
    post(first, await cipher.seal(first, noise(length, 1), new Uint8Array(MAX_RUN_BYTES)));
  expect(await send(5, CHUNK_BYTES)).toBe('accepted');
  expect(await send(0, 10)).toBe('malformed');
  expect(await send(300, 10)).toBe('expired');
  expect(await post(0, noise(5, 1))).toBe('forged');
  expect(await post(0, new Uint8Array(MAX_RUN_BYTES + 1))).toBe('limit-exceeded');
});

test('a client that ignores the limit on open requests is refused, and others are served meanwhile', async () => {
  const release = deferred<Record<string, never>>();
  stack.agent.agent.gateway.handle(wait, () => release.promise);
  const { channel } = await ticketFor(member);
  const request = encode({ room: stack.room, name: wait.name, params: {} });
  const sent = Array.from({ length: 257 }, () => channel.send(request, {}));
  await expect(Promise.all(sent)).rejects.toThrow('At most 256 requests');
  await ticketFor(owner);
  release.resolve({});
  expect((await Promise.allSettled(sent)).filter(({ status }) => status === 'fulfilled')).toHaveLength(256);
});

test('readers who never take their bytes hold up nobody', async () => {
  const { ticket } = await ticketFor(member);
  const stuck = await Promise.all(
    Array.from({ length: 8 }, () =>
      member.connection.request(`${CHUNKS_PATH}/${ticket}/0/128`, { method: 'GET' }),
    ),
  );
  expect(fingerprint(await (await owner.content.open(stack.room, 'film')).bytes())).toBe(fingerprint(film));
  for (const { body } of stuck) body.cancel();
});
