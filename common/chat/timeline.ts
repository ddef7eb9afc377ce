import type { Id } from '../encoding/schemas.ts';
import type { Gap, MessageRef, ShownMessage, TimelineRow } from './chat.ts';
import type { Examined } from './examine.ts';
import type { Cutoff, Cutoffs } from './parties.ts';

export interface Chain {
  /** Oldest first. */
  links: Examined[];
  gaps: Gap[];
}

/** Follows the chain back from `tip` to the index `from`. `held` is in order of index. */
export function followChain(held: Examined[], tip: MessageRef | undefined, from: number): Chain {
  const chain: Chain = { links: [], gaps: [] };
  let next = tip ? tip.index + 1 : from;
  let expected = tip?.id;
  for (const examined of held.toReversed()) {
    const { index, previous } = examined.message.header;
    if (index >= next || (index === next - 1 && examined.id !== expected)) continue;
    if (index < next - 1) chain.gaps.push({ type: 'gap', index: index + 1, count: next - index - 1 });
    chain.links.push(examined);
    [next, expected] = [index, previous];
  }
  if (next > from) chain.gaps.push({ type: 'gap', index: from, count: next - from });
  return { links: chain.links.reverse(), gaps: chain.gaps.reverse() };
}

/**
 * What people see of `held`, which reaches to the chat's end. An edit or a deletion comes after its target, so
 * none that matters is missed.
 */
export function foldTimeline(held: Examined[], chain: Chain, cutoffs: Cutoffs): TimelineRow[] {
  const chained = new Set(chain.links);
  const leadingTo = ancestry(held);
  const shown = new Map<Id, ShownMessage>();
  const moderates = ({ id, message, mayModerate }: Examined): boolean =>
    mayModerate &&
    cutoffs.demotionsAfter(message.header).every(({ lastMessage }) => leadingTo(lastMessage).has(id));

  for (const examined of withoutRepeats(held, chained)) {
    const { kind, target, author, index, key, time } = examined.message.header;
    const late = cutoffs
      .exitsOf(author)
      .some((cutoff) => endsMembership(cutoff, examined) && !leadingTo(cutoff.lastMessage).has(examined.id));
    const problem =
      examined.problem ?? (late ? 'It was sent after its sender was out of the room.' : undefined);
    if (kind === 'post') {
      const row: ShownMessage = { type: 'message', index, id: examined.id, key, author, time };
      if (!chained.has(examined)) row.displaced = true;
      shown.set(examined.id, { ...row, ...(problem ? { problem } : contentOf(examined)) });
    } else if (target && !problem) {
      amend(shown.get(target.id), examined, kind === 'delete' && moderates(examined));
    }
  }
  return [...shown.values(), ...chain.gaps].sort((one, other) => one.index - other.index);
}

/** Whether this is the exit that follows the message. A later one, such as a declined invitation, has no say. */
function endsMembership({ block, earlier }: Cutoff, { exitsSeen }: Examined): boolean {
  return !exitsSeen.includes(block) && earlier.every((exit) => exitsSeen.includes(exit));
}

/** Finds a message and all before it in its own chain. An index would not do: anyone can sign for an old one. */
function ancestry(held: Examined[]): (last?: Id) => Set<Id> {
  const previous = new Map(held.map(({ id, message }) => [id, message.header.previous]));
  const known = new Map<Id | undefined, Set<Id>>();
  return (last) => {
    const ids = known.get(last) ?? new Set<Id>();
    for (let id = last; id && !ids.has(id); id = previous.get(id)) ids.add(id);
    known.set(last, ids);
    return ids;
  };
}

function amend(row: ShownMessage | undefined, amendment: Examined, byModerator: boolean): void {
  if (!row || row.deletedBy) return;
  const { kind, author } = amendment.message.header;
  if (kind === 'delete' && (byModerator || author === row.author)) {
    Object.assign(row, { deletedBy: author, content: undefined, problem: undefined });
  } else if (kind === 'edit' && author === row.author && row.content) {
    const { content, problem } = contentOf(amendment);
    Object.assign(row, { edited: true, content: content && { ...row.content, text: content.text }, problem });
  }
}

function contentOf({ content }: Examined): Pick<ShownMessage, 'content' | 'problem'> {
  return content ? { content } : { problem: 'The relay withheld its text.' };
}

/** An author may have signed one message for several places. The first in the chain stands for all. */
function withoutRepeats(held: Examined[], chained: Set<Examined>): Examined[] {
  const chosen = new Map<string, Examined>();
  for (const examined of [...chained, ...held]) {
    const { author, key } = examined.message.header;
    if (!chosen.has(author + key)) chosen.set(author + key, examined);
  }
  const kept = new Set(chosen.values());
  return held.filter((examined) => kept.has(examined));
}
