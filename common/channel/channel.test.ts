import { bytesToHex as hex, hexToBytes as bytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import vectors from '../../docs/protocol/vectors/channel.json';
import { deferred } from '../async/deferred.ts';
import { boxKeyPair } from '../crypto/box.ts';
import { deriveIdentity } from '../crypto/identity.ts';
import { encode } from '../encoding/cbor.ts';
import { NanoError } from '../errors.ts';
import { Budget } from './budget.ts';
import { ChannelCipher, responsePlace } from './channel-cipher.ts';
import { channelKeys, signTranscript, transcriptOf } from './handshake.ts';
import { type Offer, requestSchema } from './messages.ts';
import { REPLAY_WINDOW, ReplayWindow } from './replay-window.ts';

const { given } = vectors;
const [client, agent] = [deriveIdentity(bytes(given.clientSeed)), deriveIdentity(bytes(given.agentSeed))];
const [ours, theirs] = [boxKeyPair(bytes(given.clientEphemeral)), boxKeyPair(bytes(given.agentEphemeral))];
const { room, epoch, heads } = given;
const offer: Offer = {
  version: 1,
  client: { kind: 'account', id: client.id },
  agent: agent.id,
  room,
  heads,
  ephemeral: ours.publicKey,
};
const transcript = transcriptOf(offer, {
  version: 1,
  epoch,
  salted: true,
  heads,
  ephemeral: theirs.publicKey,
});
const keys = channelKeys(ours, theirs.publicKey, transcript, bytes(given.roomKey));

test('gives the test vectors', async () => {
  const [atClient, atAgent] = [
    await ChannelCipher.create('client', keys),
    await ChannelCipher.create('agent', keys),
  ];
  const request = await atClient.seal({ kind: 'request', counter: given.counter }, encode(given.request));
  expect({
    transcript: hex(transcript),
    agentSignature: hex(signTranscript('agent', agent.signing, transcript)),
    proof: hex(signTranscript('client', client.signing, transcript)),
    clientToAgent: hex(keys.clientToAgent),
    agentToClient: hex(keys.agentToClient),
    request: hex(request),
    response: hex(await atAgent.seal(await responsePlace(given.counter, request), encode(given.response))),
    notice: hex(await atAgent.seal({ kind: 'notice', counter: 0 }, encode(given.notice))),
  }).toEqual(vectors.expected);
});

test('both sides derive the same keys, which need the room key and a sound ephemeral', () => {
  expect(channelKeys(theirs, ours.publicKey, transcript, bytes(given.roomKey))).toEqual(keys);
  expect(channelKeys(theirs, ours.publicKey, transcript).clientToAgent).not.toEqual(keys.clientToAgent);
  expect(() => channelKeys(ours, new Uint8Array(32), transcript)).toThrow('unusable key');
});

test('any bytes, sealed or not, give a request or a typed error', async () => {
  const [atClient, atAgent] = [
    await ChannelCipher.create('client', keys),
    await ChannelCipher.create('agent', keys),
  ];
  const place = { kind: 'request', counter: 0 } as const;
  const plaintext = fc.oneof(fc.uint8Array(), fc.jsonValue().map(encode));
  await fc.assert(
    fc.asyncProperty(plaintext, fc.boolean(), async (content, sealed) => {
      const message = sealed ? await atClient.seal(place, content) : content;
      await atAgent
        .open(place, message, requestSchema)
        .catch((error) => expect(error).toBeInstanceOf(NanoError));
    }),
  );
});

test('a counter is accepted once, and in any order within the window', () => {
  const counter = fc.oneof(
    fc.nat(8),
    fc.nat(3).map((laps) => laps * REPLAY_WINDOW),
    fc.nat(3 * REPLAY_WINDOW),
  );
  fc.assert(
    fc.property(fc.array(counter, { maxLength: 60 }), (counters) => {
      const window = new ReplayWindow();
      const accepted: number[] = [];
      for (const next of counters) {
        if (accepted.includes(next) || next <= Math.max(...accepted) - REPLAY_WINDOW) {
          expect(() => window.accept(next)).toThrow('received before');
        } else {
          window.accept(next);
          accepted.push(next);
        }
      }
    }),
  );
});

describe('a budget', () => {
  test('runs every task in order, within its capacity unless one alone is larger', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 12 })), async (costs) => {
        const budget = new Budget(10);
        const started: number[] = [];
        let used = 0;
        const run = (cost: number, index: number) =>
          budget.run(cost, async () => {
            started.push(index);
            expect((used += cost)).toBeLessThanOrEqual(Math.max(10, cost));
            await Promise.resolve();
            used -= cost;
          });
        await Promise.all(costs.map(run));
        expect(started).toEqual([...costs.keys()]);
      }),
    );
  });

  test('lets those behind a cancelled task go ahead', async () => {
    const [budget, held, cancel] = [new Budget(10), deferred(), new AbortController()];
    void budget.run(5, () => held.promise);
    const large = budget.run(10, async () => 'large', cancel.signal);
    const small = budget.run(5, async () => 'small');
    cancel.abort();
    await expect(large).rejects.toMatchObject({ code: 'cancelled' });
    expect(await small).toBe('small');
  });
});
