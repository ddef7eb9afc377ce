import type { Check } from './check.ts';

const off = (test: string, file: string, find: string, replace: string): Check => ({
  test: `row 16: ${test}`,
  edits: [{ file: `common/chat/${file}`, find, replace }],
});

export const checks: Check[] = [
  off(
    'a forged message',
    'message.ts',
    "verify(author.signingKey, 'chat/message', header, signature)",
    'true',
  ),
  off('an altered body', 'message.ts', 'if (body && !(header.bodyHash', 'if (false && !(header.bodyHash'),
  off('a message dropped', 'timeline.ts', 'if (index < next - 1)', 'if (false)'),
  off('repeated and reordered', 'timeline.ts', 'kept.has(examined)', 'true'),
  off('a message moved in', 'examine.ts', 'header.conversation !== parties.conversation', 'false'),
  off("a member's edit or deletion", 'timeline.ts', 'author === row.author && row.content', 'row.content'),
  off("a removed member's message", 'timeline.ts', '!exitsSeen.includes(block)', 'false'),
  off("a removed moderator's deletion", 'timeline.ts', 'target && !problem', 'target'),
  off("a demoted moderator's deletions", 'timeline.ts', 'leadingTo(lastMessage).has(id)', 'true'),
  off('messages that a device has seen', 'timeline.ts', '[...chained, ...held]', 'chained'),
];
