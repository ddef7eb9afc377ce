import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  detach,
  give,
  grant,
  invitation,
  link,
  remove,
  revoke,
  take,
  TestRoom,
  who,
} from '../../../e2e/support/room-graph.ts';
import { NanoError } from '../../errors.ts';
import { type Role, ROLES } from '../roles.ts';
import { type Block, changesOf, signBlock, signRequest } from './block.ts';
import type { Change } from './changes.ts';
import { RoomGraph } from './room-graph.ts';
import type { RoomState } from './room-state.ts';

const PEOPLE = ['admin', 'moderator', 'sharer', 'editor', 'ann', 'ben'];
const LINKS = ['first link', 'second link', 'third link'];
const AGENTS = ['agent', 'spare agent'];
const staffed = TestRoom.staffed();
const { room } = staffed.graph;

const person = fc.constantFrom(...PEOPLE);
const linkName = fc.constantFrom(...LINKS);
const roles = fc.subarray<Role>(['edit', 'share', 'moderator', 'admin'], { maxLength: 2 });
const acceptances = LINKS.flatMap((name) => ['ann', 'ben'].map((by) => staffed.accepted(name, by)));

const anyChange = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(person, roles).map(([name, given]) => grant(name, ...given)) },
  { weight: 3, arbitrary: fc.tuple(person, roles).map(([name, given]) => give(name, ...given)) },
  { weight: 2, arbitrary: fc.tuple(person, roles).map(([name, taken]) => take(name, ...taken)) },
  { weight: 2, arbitrary: person.map(remove) },
  {
    weight: 2,
    arbitrary: fc.tuple(linkName, fc.constantFrom('room', 'upload')).map(([name, kind]) => link(name, kind)),
  },
  fc.tuple(linkName, roles).map(([name, given]) => invitation(name, ...given)),
  fc.constantFrom(...acceptances),
  linkName.map(revoke),
  fc.record(
    { type: fc.constant('settings'), links: fc.boolean(), board: fc.boolean() },
    { requiredKeys: ['type'] },
  ),
  fc.constantFrom<Change>(
    { type: 'leave' },
    { type: 'epoch', commitment: new Uint8Array(32), boxes: [], wraps: [] },
  ),
  fc.constantFrom(...AGENTS.flatMap((name) => [staffed.attach(name), detach(name)])),
);

/** Anyone tries anything, often without having seen the latest blocks. The graph keeps what it allows. */
const anyHistory = fc
  .array(
    fc.record({
      actor: fc.constantFrom('owner', 'admin', 'moderator', ...PEOPLE),
      change: anyChange,
      unseen: fc.nat(4),
    }),
    { minLength: 25, maxLength: 45 },
  )
  .map((steps) => {
    const blocks = [...staffed.blocks];
    const graph = graphOf(blocks);
    const earlierHeads = [graph.heads];
    for (const { actor, change, unseen } of steps) {
      const block = attempt(graph, actor, change, earlierHeads.at(-1 - unseen) ?? earlierHeads[0]!);
      if (!block || blocks.some(({ id }) => id === block.id)) continue;
      blocks.push(block);
      earlierHeads.push(graph.heads);
    }
    return blocks;
  });

function attempt(graph: RoomGraph, actor: string, change: Change, parents: string[]) {
  const agent = who(AGENTS.find((name) => who(name).id === graph.stateAt(parents).agent?.id) ?? 'agent');
  const isUnasked = change.type === 'epoch' || (change.type === 'grant' && change.acceptance);
  const block =
    actor === 'owner' || change.type === 'leave' || isUnasked
      ? signBlock(actor !== 'owner' && isUnasked ? agent : who(actor), { room, parents, changes: [change] })
      : signBlock(agent, {
          room,
          parents,
          changes: [],
          request: signRequest(who(actor), room, parents, [change]),
        });
  try {
    graph.restore([block]);
    return block;
  } catch (error) {
    if (!(error instanceof NanoError)) throw error;
  }
}

function graphOf(blocks: Block[]) {
  const graph = new RoomGraph(room);
  graph.restore(blocks);
  return graph;
}

/** All that anyone may do, as sorted words. */
function rightsIn(state: RoomState) {
  return [
    ...['owner', ...PEOPLE].flatMap((name) =>
      state.rankOf(who(name).id).roles.map((role) => `${role}:${name}`),
    ),
    ...LINKS.filter((name) => state.link(who(name).id)).map((name) => `link:${name}`),
    ...AGENTS.filter((name) => state.agent?.id === who(name).id).map((name) => `agent:${name}`),
    ...(state.settings.links ? ['setting:links'] : []),
    ...(state.settings.board ? [] : ['setting:posting']),
  ].sort();
}

/** The table of roles, written out apart from the code under test: what the holder of these can give. */
function giftsOf(held: readonly Role[]) {
  const moderates = held.includes('moderator') || held.includes('admin');
  return [
    ...(moderates ? ROLES.slice(0, 3).filter((role) => held.includes(role)) : []),
    ...(held.includes('admin') ? ['moderator', 'setting'] : []),
    ...(moderates || held.includes('share') ? ['link'] : []),
  ];
}

function inAnotherOrder(blocks: Block[], choices: Iterator<number>) {
  const placed = new Map<string, Block>();
  while (placed.size < blocks.length) {
    const ready = blocks.filter(
      ({ id, parents }) => !placed.has(id) && parents.every((parent) => placed.has(parent)),
    );
    const block = ready[choices.next().value % ready.length]!;
    placed.set(block.id, block);
  }
  return [...placed.values()];
}

const histories = fc.sample(anyHistory, 60);

test('the histories below fork, and hold many blocks by agents', () => {
  const nodes = histories.flatMap((blocks) => graphOf(blocks).history.since([]));
  expect(nodes.filter(({ contested }) => contested).length).toBeGreaterThan(300);
  expect(nodes.filter(({ request }) => request).length).toBeGreaterThan(150);
});

test('any order of the same blocks gives the same state, now and at every earlier block', () => {
  fc.assert(
    fc.property(fc.constantFrom(...histories), fc.infiniteStream(fc.nat()), (blocks, choices) => {
      const [one, other] = [graphOf(blocks), graphOf(inAnotherOrder(blocks, choices))];
      expect(other.heads).toEqual(one.heads);
      for (const heads of [one.heads, ...blocks.map(({ id }) => [id])]) {
        const [expected, actual] = [one.stateAt(heads), other.stateAt(heads)];
        expect([rightsIn(actual), actual.epoch]).toEqual([rightsIn(expected), expected.epoch]);
      }
    }),
    { numRuns: 150 },
  );
});

test('the state at earlier heads does not depend on blocks that came later', () => {
  for (const blocks of histories) {
    const whole = graphOf(blocks);
    const growing = new RoomGraph(room);
    for (const block of blocks) {
      growing.restore([block]);
      expect(rightsIn(whole.stateAt(growing.heads))).toEqual(rightsIn(growing.state));
    }
  }
});

test('no block by a non-owner gives anyone more than its signer could, whenever it arrives', () => {
  fc.assert(
    fc.property(fc.constantFrom(...histories), fc.infiniteStream(fc.nat()), (blocks, choices) => {
      const [first, ...rest] = inAnotherOrder(blocks, choices);
      const graph = graphOf([first!]);
      for (const block of rest) {
        const before = graph.state;
        graph.restore([block]);
        if (block.signer === before.owner) continue;
        const had = rightsIn(before);
        const gained = rightsIn(graph.state).filter((right) => !had.includes(right));
        const [change] = changesOf(block);
        const invitation = change?.type === 'grant' && change.acceptance?.invitation;
        const giver = invitation
          ? graph.stateAt(block.parents).link(invitation)!.actor
          : block.request?.requester;
        // What a member did before they knew that they would leave stands.
        const hasLeft = before.exitsOf(giver ?? '').some(({ left }) => left);
        const gifts = giftsOf((hasLeft ? graph.stateAt(block.parents) : before).rankOf(giver ?? '').roles);
        expect(gained.filter((right) => !gifts.includes(right.split(':')[0]!))).toEqual([]);
        expect(graph.state.rankOf(before.owner).roles).toEqual(ROLES);
      }
    }),
    { numRuns: 150 },
  );
});

test('whoever is in after a removal was invited again by someone who had seen it', () => {
  for (const { state } of histories.map(graphOf)) {
    for (const { id } of PEOPLE.map(who)) {
      const membership = state.membershipOf(id);
      if (!membership) continue;
      for (const { block } of state.exitsOf(id)) expect(state.precedes(block, membership.node.id)).toBe(true);
    }
  }
});
