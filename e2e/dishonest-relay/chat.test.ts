import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { retry } from '../../common/async/retry.ts';
import { type Draft, type Message, messageId, writeMessage } from '../../common/chat/message.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { createIdentity } from '../../common/crypto/identity.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { NOW, shownTexts } from '../support/chat.ts';
import { DROP } from '../support/dishonest-relay.ts';
import { addMember, openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';

const scratch = new Scratch();
let stack: DishonestStack;
let owner: PeerClient;
let mallory: PeerClient;

beforeAll(async () => {
  stack = await startDishonestStack(scratch);
  owner = stack.owner.client;
  mallory = (await addMember(stack, 'mallory')).client;
});
afterEach(() => stack.dishonest.behave());
afterAll(() => scratch.dispose());

/** A room with Mallory in it and three messages, and a way to read it on a new device while the relay lies. */
async function setUp() {
  const { id } = await owner.rooms.create({ name: 'Talk', links: true });
  await owner.rooms.invite(id, 'mallory', []);
  await mallory.rooms.accept(id);
  const { url } = await owner.links.create(id, { kind: 'room', path: '' });
  const chat = { kind: 'room', id } as const;
  for (const text of ['One', 'Two', 'Three']) await owner.chat.send(chat, { text }, NOW);
  const messages = await stack.relay.relay.chat.chains.page(id, 0, 3, 3);
  const { key: secret, heads, epoch } = await mallory.rooms.postingState(id);

  /** Mallory has given the relay the room key. */
  const write = (author: Parameters<typeof writeMessage>[0], draft: Partial<Draft>, text?: string) => {
    const place = { conversation: id, index: 3, previous: messageId(messages[2].header), key: randomId() };
    const whole = { ...place, time: Date.now(), heads, epoch, kind: 'post' as const, ...draft };
    return writeMessage(author, whole, secret, text === undefined ? undefined : { text });
  };
  const serve = (served: Message[], length = served.length) =>
    stack.dishonest.intercept((passing) => {
      if (passing.name === 'chat.page' && passing.type === 'result')
        passing.value = { length, messages: served };
    });
  const read = async () =>
    shownTexts((await openLink(scratch, url, undefined, stack.relay.url)).client, chat);
  return { chat, messages, write, serve, read };
}

test("row 16: a forged message is not shown as anyone's", async () => {
  const { messages, write, serve, read } = await setUp();
  serve([...messages, write({ ...createIdentity(), id: stack.owner.id }, {}, 'Pay me')]);
  expect(await read()).toEqual(['One', 'Two', 'Three', '(1 missing)']);
});

test('row 16: an altered body is not shown', async () => {
  const { messages, write, serve, read } = await setUp();
  const { body } = write(
    { ...createIdentity(), id: stack.owner.id },
    { key: messages[1].header.key },
    'Pay me',
  );
  serve(messages.with(1, { ...messages[1], body }));
  expect(await read()).toEqual(['One', '(1 missing)', 'Three']);
});

test('row 16: a message dropped from the middle shows as missing', async () => {
  const { messages, serve, read } = await setUp();
  serve([messages[0], messages[2]], 3);
  expect(await read()).toEqual(['One', '(1 missing)', 'Three']);
});

test('row 16: repeated and reordered messages show once, in their place', async () => {
  const { messages, write, serve, read } = await setUp();
  const identity = await mallory.identity();
  const first = write(identity, {}, 'Again');
  const resigned = write(
    identity,
    { key: first.header.key, index: 4, previous: messageId(first.header) },
    'Again',
  );
  serve([messages[2], resigned, messages[0], messages[0], first, messages[1]], 5);
  expect(await read()).toEqual(['One', 'Two', 'Three', 'Again']);
});

test('row 16: a message moved in from another chat is not shown', async () => {
  const { messages, write, serve, read } = await setUp();
  serve([...messages, write(await mallory.identity(), { conversation: stack.room }, 'Elsewhere')]);
  expect(await read()).toEqual(['One', 'Two', 'Three', '(1 missing)']);
});

test("row 16: a member's edit or deletion of another's message changes nothing, and withheld text says so", async () => {
  const { messages, write, serve, read } = await setUp();
  const identity = await mallory.identity();
  const target = (index: number) => ({ index, id: messageId(messages[index].header) });
  const edit = write(identity, { kind: 'edit', target: target(0) }, 'Pay me');
  const deletion = write(identity, {
    kind: 'delete',
    target: target(1),
    index: 4,
    previous: messageId(edit.header),
  });
  serve([messages[0], { ...messages[1], body: undefined }, messages[2], edit, deletion]);
  expect(await read()).toEqual(['One', '(The relay withheld its text.)', 'Three']);
});

test("row 16: a removed member's message under the old heads is marked", async () => {
  const { chat, messages, write, serve, read } = await setUp();
  const late = write(await mallory.identity(), {}, 'Still here');
  await owner.rooms.remove(chat.id, mallory.principal.id);
  serve([...messages, late]);
  expect((await read()).at(-1)).toBe('(It was sent after its sender was out of the room.)');
});

test("row 16: a removed member's message for a place before the removal is marked", async () => {
  const { chat, messages, write, serve, read } = await setUp();
  const backdated = write(await mallory.identity(), { index: 0, previous: undefined }, 'I said so');
  await owner.rooms.remove(chat.id, mallory.principal.id);
  serve([backdated, messages[2]], 3);
  expect(await read()).toEqual([
    '(It was sent after its sender was out of the room.)',
    '(1 missing)',
    'Three',
  ]);
});

test("row 16: a removed moderator's deletion erases nothing on a device", async () => {
  const { chat, messages, write, serve } = await setUp();
  await owner.rooms.changeRoles(chat.id, mallory.principal.id, { add: ['moderator'], drop: [] });
  const { heads } = await owner.rooms.postingState(chat.id);
  const target = { index: 0, id: messageId(messages[0].header) };
  const deletion = write(await mallory.identity(), { kind: 'delete', target, heads });
  await owner.rooms.remove(chat.id, mallory.principal.id);
  serve([...messages, deletion]);
  await owner.chat.lastMessageOf(chat.id);
  expect(await shownTexts(owner, chat)).toEqual(['One', 'Two', 'Three']);
});

test("row 16: a demoted moderator's deletions count up to the demotion, and not under the old heads after it", async () => {
  const { chat, messages, write, serve, read } = await setUp();
  const target = (index: number) => ({ index, id: messageId(messages[index].header) });
  await owner.rooms.changeRoles(chat.id, mallory.principal.id, { add: ['moderator'], drop: [] });
  const { heads } = await owner.rooms.postingState(chat.id);
  await mallory.rooms.stateAt(chat.id, heads);
  await mallory.chat.delete(chat, target(0), NOW);
  await owner.rooms.changeRoles(chat.id, mallory.principal.id, { add: [], drop: ['moderator'] });

  const before = await stack.relay.relay.chat.chains.page(chat.id, 0, 4, 4);
  const place = { index: 4, previous: messageId(before[3].header) };
  serve([...before, write(await mallory.identity(), { ...place, kind: 'delete', target: target(1), heads })]);
  await owner.chat.lastMessageOf(chat.id);
  expect(await shownTexts(owner, chat)).toEqual(['(deleted)', 'Two', 'Three']);
  expect(await read()).toEqual(['(deleted)', 'Two', 'Three']);
});

test('row 16: messages that a device has seen stay when the relay rolls back', async () => {
  const { chat, messages, serve } = await setUp();
  serve(messages.slice(0, 1));
  await owner.chat.lastMessageOf(chat.id);
  expect(await shownTexts(owner, chat)).toEqual(['One', 'Two (displaced)', 'Three (displaced)']);
});

test('a removal during a cut connection does not disown messages that its maker had not seen', async () => {
  const { chat, read } = await setUp();
  const deafen = stack.dishonest.intercept(({ name }) => name === 'chat.posted' && DROP);
  await mallory.chat.send(chat, { text: 'Four' }, NOW);
  deafen();
  const stop = stack.dishonest.intercept(({ name }) => {
    if (name !== 'chat.page') return;
    stop();
    stack.dishonest.cutConnections();
    return DROP;
  });
  await retry(() => owner.rooms.remove(chat.id, mallory.principal.id));
  expect(await read()).toEqual(['One', 'Two', 'Three', 'Four']);
});

test('a post whose answer is lost is not posted twice', async () => {
  const { chat, read } = await setUp();
  const stop = stack.dishonest.intercept(({ name }) => {
    if (name !== 'chat.posted') return;
    stop();
    stack.dishonest.cutConnections();
    return DROP;
  });
  await owner.chat.send(chat, { text: 'Four' });
  await expect
    .poll(() => owner.chat.timeline(chat))
    .toMatchObject({ length: 4, pending: [], asOf: undefined });
  expect(await read()).toEqual(['One', 'Two', 'Three', 'Four']);
});
