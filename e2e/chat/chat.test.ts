import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { postCall } from '../../common/chat/calls.ts';
import { MAX_MESSAGE_BYTES } from '../../common/chat/chat.ts';
import { writeMessage } from '../../common/chat/message.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { signUp } from '../support/accounts.ts';
import { fillChat, NOW, shownMessages, shownTexts } from '../support/chat.ts';
import { addMember, openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';

const scratch = new Scratch();
let stack: Stack;
let ben: Awaited<ReturnType<typeof addMember>>;
let olivia: Stack['owner'];

beforeAll(async () => {
  stack = await startStack(scratch);
  olivia = stack.owner;
  ben = await addMember(stack, 'ben');
});
afterAll(() => scratch.dispose());

async function newChat() {
  const { id } = await olivia.client.rooms.create({ name: 'Talk', links: true });
  await olivia.client.rooms.invite(id, 'ben', []);
  await ben.client.rooms.accept(id);
  return { kind: 'room', id } as const;
}

async function unread(user: typeof ben, id: string) {
  return (await user.client.chat.summaries()).find(({ chat }) => chat.id === id)?.unread;
}

test('messages arrive live, count as unread, and can be answered and edited', async () => {
  const chat = await newChat();
  const arrived = vi.fn();
  ben.client.events.on('chat.arrived', arrived);
  expect(await unread(ben, chat.id)).toBe(0);
  await olivia.client.chat.send(chat, { text: 'Lunch?', files: [{ path: 'menu.pdf', type: 'file' }] }, NOW);
  await expect.poll(() => arrived.mock.lastCall?.[0].text).toBe('Lunch?');
  expect([await unread(ben, chat.id), await unread(olivia, chat.id)]).toEqual([1, 0]);
  await ben.client.chat.markRead(chat, 1);
  await expect.poll(() => unread(ben, chat.id)).toBe(0);

  const [{ index, id }] = await shownMessages(ben.client, chat);
  await ben.client.chat.send(chat, { text: 'Yes', replyTo: { index, id } }, NOW);
  await olivia.client.chat.edit(chat, { index, id }, 'Dinner?', NOW);
  await expect
    .poll(() => shownMessages(ben.client, chat))
    .toMatchObject([
      { author: olivia.id, edited: true, content: { text: 'Dinner?', files: [{ path: 'menu.pdf' }] } },
      { author: ben.id, content: { text: 'Yes', replyTo: { id } } },
    ]);
});

test("people change only their own messages, a moderator deletes anyone's, and deleted text is gone", async () => {
  const chat = await newChat();
  await olivia.client.chat.send(chat, { text: 'Mine' }, NOW);
  await ben.client.chat.send(chat, { text: 'Rude' }, NOW);
  const [mine, rude] = await shownMessages(ben.client, chat);
  await expect(ben.client.chat.edit(chat, mine, 'Yours', NOW)).rejects.toMatchObject({
    code: 'not-permitted',
  });
  await expect(ben.client.chat.delete(chat, mine, NOW)).rejects.toMatchObject({ code: 'not-permitted' });
  await ben.client.chat.edit(chat, rude, 'Ruder', NOW);
  await olivia.client.chat.delete(chat, rude, NOW);

  await expect.poll(() => shownTexts(ben.client, chat)).toEqual(['Mine', '(deleted)']);
  const stored = await stack.relay.relay.chat.chains.page(chat.id, 0, 4, 4);
  expect(stored.map(({ body }) => body !== undefined)).toEqual([true, false, false, false]);
  const cached = await ben.client.cache.entries({ gte: 'chat', lt: 'chau' });
  expect(Buffer.concat(cached.map(([, value]) => value)).includes('Rude')).toBe(false);
});

test('people who post at once all get in, once each and in one order', async () => {
  const chat = await newChat();
  const texts = (name: string) => Array.from({ length: 8 }, (_, at) => `${name} ${at}`);
  const sendAll = async (user: typeof ben, name: string) => {
    for (const text of texts(name)) await user.client.chat.send(chat, { text });
  };
  await Promise.all([sendAll(olivia, 'O'), sendAll(ben, 'B')]);
  await expect.poll(async () => (await shownTexts(ben.client, chat)).length).toBe(16);
  const shown = await shownTexts(ben.client, chat);
  await expect.poll(() => shownTexts(olivia.client, chat)).toEqual(shown);
  for (const name of ['O', 'B']) expect(shown.filter((text) => text.startsWith(name))).toEqual(texts(name));
});

test('sending again with the same key adds nothing', async () => {
  const chat = await newChat();
  const key = randomId();
  for (let tries = 0; tries < 2; tries++)
    await ben.client.chat.send(chat, { text: 'Once' }, { now: true, key });
  expect(await shownTexts(olivia.client, chat)).toEqual(['Once']);
});

test('a message of 32 KiB passes, and a longer or empty one is refused by name', async () => {
  const chat = await newChat();
  const text = 'é'.repeat(MAX_MESSAGE_BYTES / 2);
  for (let count = 0; count < 30; count++) await ben.client.chat.send(chat, { text }, NOW);
  await expect(ben.client.chat.send(chat, { text: `${text}!` })).rejects.toThrow('32 KiB');
  await expect(ben.client.chat.send(chat, { text: ' \n' })).rejects.toThrow('empty');
  const guest = await openLink(
    scratch,
    (await olivia.client.links.create(chat.id, { kind: 'room', path: '' })).url,
  );
  expect(await shownTexts(guest.client, chat)).toEqual(Array(30).fill(text)); // More than one frame holds.
  await expect(guest.client.chat.send(chat, { text: 'Hello' }, NOW)).rejects.toThrow();
});

test('on a message board a plain member cannot post, and the message stays in their outbox as failed', async () => {
  const chat = await newChat();
  await olivia.client.rooms.update(chat.id, { board: true });
  await olivia.client.chat.send(chat, { text: 'Notice' }, NOW);
  await ben.client.chat.send(chat, { text: 'May I?' });
  const pending = async () => (await ben.client.chat.timeline(chat)).pending;
  await expect.poll(async () => (await pending())[0]?.failure).toMatch(/message board/);

  await olivia.client.rooms.update(chat.id, { board: false });
  await expect.poll(async () => (await ben.client.rooms.get(chat.id)).can.post).toBe(true);
  await ben.client.chat.resend(chat, (await pending())[0].key);
  await expect.poll(() => shownTexts(olivia.client, chat)).toEqual(['Notice', 'May I?']);
});

test('a removed member reads no more, their earlier messages stand, and a newcomer reads them', async () => {
  const chat = await newChat();
  await ben.client.chat.send(chat, { text: 'Before' }, NOW);
  await olivia.client.rooms.remove(chat.id, ben.id);
  await olivia.client.chat.send(chat, { text: 'After' }, NOW);
  await expect(ben.client.chat.send(chat, { text: 'Still here' }, NOW)).rejects.toThrow();

  const nora = await signUp(scratch, stack.relay, 'nora');
  await olivia.client.rooms.invite(chat.id, 'nora', []);
  await nora.client.rooms.accept(chat.id);
  expect(await shownTexts(nora.client, chat)).toEqual(['Before', 'After']);
});

test('a dialogue is between two people, and appears for the other with its first message', async () => {
  await ben.client.chat.summaries();
  await olivia.client.chat.send({ kind: 'dialogue', id: ben.id }, { text: 'Just us' }, NOW);
  await expect.poll(() => unread(ben, olivia.id)).toBe(1);
  expect(await ben.client.chat.dialogues()).toEqual([olivia.id]);
  expect(await shownTexts(ben.client, { kind: 'dialogue', id: olivia.id })).toEqual(['Just us']);
  const third = await signUp(scratch, stack.relay, 'theo');
  expect(await shownTexts(third.client, { kind: 'dialogue', id: ben.id })).toEqual([]);
});

test('a chat of 50,000 messages opens at its end with one page, and pages back', async () => {
  const chat = { kind: 'room', id: stack.room } as const;
  await fillChat(stack, 50_000, 150);
  const page = vi.spyOn(stack.relay.relay.chat.chains, 'page');
  const { rows, from } = await ben.client.chat.timeline(chat);
  expect([rows.length, from, page.mock.calls.length]).toEqual([50, 49_950, 1]);
  expect(rows.at(-1)).toMatchObject({ content: { text: 'Message 49999' } });
  expect((await shownTexts(ben.client, chat, 49_850))[0]).toBe('Message 49850');
  expect(page).toHaveBeenCalledTimes(2);
});

test('with the relay away the chat still reads, and what is written arrives once it is back', async () => {
  const chat = await newChat();
  await ben.client.chat.send(chat, { text: 'Online' }, NOW);
  await stack.relay.stop();
  await ben.client.chat.send(chat, { text: 'Offline' });
  await expect
    .poll(() => ben.client.chat.timeline(chat))
    .toMatchObject({
      rows: [{ content: { text: 'Online' } }],
      pending: [{ content: { text: 'Offline' } }],
      asOf: expect.any(Number),
    });
  await stack.relay.start();
  await expect.poll(() => shownTexts(olivia.client, chat)).toEqual(['Online', 'Offline']);
});

test('declining an invitation back hides nothing that was said before', async () => {
  const chat = await newChat();
  await ben.client.chat.send(chat, { text: 'Goodbye' }, NOW);
  await olivia.client.rooms.remove(chat.id, ben.id);
  await olivia.client.rooms.invite(chat.id, 'ben', []);
  await expect.poll(() => ben.client.rooms.invitations()).toMatchObject([{ room: chat.id }]);
  await ben.client.rooms.leave(chat.id);
  await expect.poll(async () => (await olivia.client.rooms.get(chat.id)).members).toHaveLength(1);
  expect(await shownTexts(olivia.client, chat)).toEqual(['Goodbye']);
});

test('a member cannot post what would keep the others from posting', async () => {
  const chat = await newChat();
  const { heads, epoch, key: secret } = await ben.client.rooms.postingState(chat.id);
  const post = async (fields: object) => {
    const draft = { conversation: chat.id, index: 0, key: randomId(), time: 0, heads, epoch, ...fields };
    const message = writeMessage(await ben.client.identity(), { ...draft, kind: 'post' }, secret, {
      text: 'Hi',
    });
    await ben.client.connection.call(postCall, { chat, message, restored: true });
  };
  await expect(post({ epoch: randomId() })).rejects.toMatchObject({ code: 'stale' });
  await expect(post({ padding: 'x'.repeat(800_000) })).rejects.toThrow('a header has at most');
  await expect(post({ nested: [[]] })).rejects.toMatchObject({ code: 'malformed' });
  await post({});
  await olivia.client.chat.send(chat, { text: 'Hello' }, NOW);
  expect(await shownTexts(olivia.client, chat)).toEqual(['Hi', 'Hello']);
});
