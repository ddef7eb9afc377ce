import { buffer } from 'node:stream/consumers';
import type { Chat, MessageRef, ShownMessage, TimelineRow } from '../../../common/chat/chat.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import type { Id } from '../../../common/encoding/schemas.ts';
import { NanoError } from '../../../common/errors.ts';
import { decodeSettingsText } from '../../../common/settings/settings-text.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { withClient } from '../terminal-client.ts';
import { columns, type Terminal } from '../terminal.ts';

const NOW = { now: true };

export function list(terminal: Terminal): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const [summaries, rooms] = await Promise.all([client.chat.summaries(), client.rooms.list()]);
    const people = await usernames(client, await client.chat.dialogues());
    const chats = summaries.map(({ chat, unread }) => {
      const name = rooms.find(({ id }) => id === chat.id)?.name ?? `@${people.get(chat.id)}`;
      return { ...chat, name, unread };
    });
    terminal.print(
      chats,
      columns(chats.map(({ name, unread }) => [name, unread > 0 ? `${unread} unread` : ''])),
    );
  });
}

export function read(terminal: Terminal, name: string, limit: number): Promise<void> {
  return inChat(terminal, name, async (client, chat) => {
    let timeline = await client.chat.timeline(chat);
    while (timeline.rows.length < limit && timeline.from > 0 && !timeline.asOf) {
      timeline = await client.chat.timeline(chat, timeline.from - (limit - timeline.rows.length));
    }
    const rows = timeline.rows.slice(-limit);
    const people = await usernames(
      client,
      rows.flatMap((row) => (row.type === 'message' ? [row.author] : [])),
    );
    terminal.print(
      rows.map((row) => asJson(row, people)),
      rows.flatMap((row) => asLines(row, people)),
    );
    await client.chat.markRead(chat, timeline.length);
  });
}

export async function post(terminal: Terminal, name: string, words: string[], reply?: number): Promise<void> {
  if (words.length === 0 && process.stdin.isTTY) terminal.note('Type the message, and end it with Ctrl-D.');
  const text =
    words.length > 0 ? words.join(' ') : decodeSettingsText(await buffer(process.stdin)).text.trimEnd();
  await inChat(terminal, name, async (client, chat) => {
    const replyTo = reply === undefined ? undefined : await findMessage(client, chat, reply);
    await client.chat.send(chat, { text, replyTo }, NOW);
    terminal.print({ posted: true });
  });
}

export function edit(terminal: Terminal, name: string, index: number, text: string): Promise<void> {
  return inChat(terminal, name, async (client, chat) => {
    await client.chat.edit(chat, await findMessage(client, chat, index), text, NOW);
    terminal.print({ edited: true });
  });
}

export function remove(terminal: Terminal, name: string, index: number): Promise<void> {
  return inChat(terminal, name, async (client, chat) => {
    await client.chat.delete(chat, await findMessage(client, chat, index), NOW);
    terminal.print({ deleted: true });
  });
}

function inChat(
  terminal: Terminal,
  name: string,
  work: (client: PeerClient, chat: Chat) => Promise<void>,
): Promise<void> {
  return withClient(terminal.home, async (client) => {
    if (name.startsWith('@'))
      return work(client, { kind: 'dialogue', id: (await client.trust.resolve(name.slice(1))).id });
    return work(client, { kind: 'room', id: (await client.rooms.find(name.replace(/:$/, ''))).id });
  });
}

async function findMessage(client: PeerClient, chat: Chat, index: number): Promise<MessageRef> {
  const row = (await client.chat.timeline(chat, index)).rows.find((candidate) => candidate.index === index);
  if (row?.type === 'message' && !row.deletedBy) return { index, id: row.id };
  throw new NanoError('not-found', `There is no message ${index} in this chat.`);
}

async function usernames(client: PeerClient, ids: Id[]): Promise<Map<Id, string>> {
  return new Map(
    (await client.accounts.profiles([...new Set(ids)])).map(({ id, username }) => [id, username]),
  );
}

function asJson(row: TimelineRow, people: Map<Id, string>): object {
  if (row.type === 'gap') return { number: row.index, missing: row.count };
  const { index, author, time, content, edited = false, deletedBy, problem } = row;
  return {
    number: index,
    author: people.get(author),
    time: isoTime(time),
    text: content?.text ?? null,
    replyTo: content?.replyTo?.index,
    files: content?.files?.map(({ path }) => path),
    edited,
    deleted: deletedBy !== undefined,
    problem,
  };
}

/** Further lines are indented, so that no message can pass for someone else's. */
function asLines(row: TimelineRow, people: Map<Id, string>): string[] {
  if (row.type === 'gap')
    return [`${row.index}  (${counted(row.count, 'message')} withheld or altered by the relay)`];
  const [first, ...rest] = textOf(row).split(/\r?\n/);
  const when = isoTime(row.time).slice(0, 16).replace('T', ' ');
  return [
    `${row.index}  ${when}Z  ${people.get(row.author)}: ${first}`,
    ...rest.map((line) => `    ${line}`),
  ];
}

function textOf({ content, edited, problem }: ShownMessage): string {
  if (!content) return `(${problem ?? 'deleted'})`;
  const reply = content.replyTo ? `(to ${content.replyTo.index}) ` : '';
  const files = (content.files ?? []).map(({ path }) => `\n[${path}]`).join('');
  return `${reply}${content.text}${edited ? ' (edited)' : ''}${files}`;
}

function isoTime(time: number): string {
  return new Date(time).toJSON() ?? '';
}
