import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { expect, test } from 'vitest';
import vectors from '../../docs/protocol/vectors/rooms.json';
import { deriveIdentity } from '../crypto/identity.ts';
import { linkScopeSchema, openScope, openTarget, openToken } from '../links/scope.ts';
import { formatToken, locatorOf, parseToken, seedOf } from '../links/token.ts';
import { readBlock } from './graph/block.ts';
import type { ChangeOf } from './graph/changes.ts';
import { RoomGraph } from './graph/room-graph.ts';
import { Keyring } from './keys/keyring.ts';
import { readProfile } from './keys/profile.ts';

const { room } = vectors;
const identities = Object.fromEntries(
  Object.entries(vectors.seeds).map(([name, seed]) => [name, deriveIdentity(hexToBytes(seed))]),
);

test('the published blocks give the published members, keys, name and link', async () => {
  const graph = new RoomGraph(room);
  await graph.add(
    vectors.blocks.map(({ body, signature }) =>
      readBlock({ body: hexToBytes(body), signature: hexToBytes(signature) }),
    ),
  );
  const keyring = new Keyring(identities.editor, graph.state.ledger);
  for (const { id, roles, epoch, key } of vectors.blocks) {
    const state = graph.stateAt([id]);
    const members = Object.entries(identities).filter(([, { id }]) => state.isMember(id));
    expect(Object.fromEntries(members.map(([name, { id }]) => [name, state.rankOf(id).roles]))).toEqual(
      roles,
    );
    expect([state.epoch, bytesToHex(keyring.require(epoch))]).toEqual([epoch, key]);
  }
  expect(readProfile(graph.state, keyring).name).toBe(vectors.name);

  const [{ id, seed, token }] = vectors.tokens;
  const link = graph.state.link(id)!.change as ChangeOf<'link'>;
  expect(openScope(linkScopeSchema, hexToBytes(seed), room, { scope: link.scope, maker: 'owner' })).toEqual(
    vectors.link.scope,
  );
  expect(() =>
    openScope(linkScopeSchema, hexToBytes(seed), room, { scope: link.scope, maker: 'other' }),
  ).toThrow('did not make it');
  expect(openTarget(keyring, room, link)).toEqual(vectors.link.target);
  expect(formatToken(openToken(identities.owner, room, link.token))).toBe(token);
});

test.each(vectors.tokens)(
  'the published token of a $purpose gives its keys',
  async ({ purpose, password, secret, locator, seed, id, token: text }) => {
    const token = parseToken(text);
    expect(token).toEqual({ purpose, room, owner: identities.owner.id, secret: hexToBytes(secret) });
    expect([formatToken(token), locatorOf(token)]).toEqual([text, locator]);
    expect(bytesToHex(await seedOf(token, password))).toBe(seed);
    expect(deriveIdentity(hexToBytes(seed)).id).toBe(id);
  },
);
