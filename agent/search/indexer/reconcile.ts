import type { BigIntStats } from 'node:fs';
import { isNameOnly } from '../extract/extractors.ts';
import type { Edit } from './catalog.ts';
import type { Sighting } from './disk.ts';
import type { IndexerSettings } from './messages.ts';
import { type FileRecord, identityOf, stateOf } from './records.ts';

type Change = Pick<Edit, 'after' | 'content'>;

export interface Occasion {
  settings: Pick<IndexerSettings, 'ignoredMimes' | 'textLimit' | 'lostAfterScans' | 'scanIntervalMs'>;
  /** `event` names the file itself. Only a `scan` counts towards losing a file. */
  cause: 'event' | 'folder-event' | 'scan';
  now: number;
}

/** Clocks of file systems are coarse: a second write within this time may leave the same state. */
export const SETTLE_MS = 2500;

/** How to bring a file's record into line with what the disk shows. Undefined if it is in line. */
export function reconcile(
  path: string,
  before: FileRecord | undefined,
  seen: Sighting,
  occasion: Occasion,
): Change | undefined {
  if (seen === 'gone') return before && {};
  if (seen === 'lost') return before && occasion.cause === 'scan' ? stillLost(before, occasion) : undefined;
  const { settings, cause, now } = occasion;
  const type = seen.isDirectory() ? 'folder' : 'file';
  const state = seen.isFile() ? stateOf(seen) : '';
  const identity = identityOf(seen);
  const content = nameOnlyContent(seen);

  if (!seen.isFile() || isNameOnly(path, settings.ignoredMimes)) {
    const inLine = before?.type === type && before.state === state && !before.read && !before.waiting;
    return inLine ? found(before) : { after: { type, state, identity, waiting: false }, content };
  }
  // A new file's name is findable at once. A changed one keeps its old text until the new one is read.
  if (before?.type !== 'file') return { after: { type, state, identity, waiting: true }, content };
  const unsettled = cause === 'event' && Math.abs(now - Number(seen.ctimeMs)) < SETTLE_MS;
  const isRead = before.read?.limit === settings.textLimit && !unsettled;
  if (before.state === state && (isRead || before.waiting)) return found(before);
  return { after: { ...before, state, identity, waiting: true, lost: undefined } };
}

function found(before: FileRecord): Change | undefined {
  return before.lost && { after: { ...before, lost: undefined } };
}

function stillLost(before: FileRecord, { settings, now }: Occasion): Change {
  const lost = { scans: (before.lost?.scans ?? 0) + 1, since: before.lost?.since ?? now };
  const { lostAfterScans, scanIntervalMs } = settings;
  const isOver = lost.scans >= lostAfterScans && now - lost.since >= lostAfterScans * scanIntervalMs;
  return isOver ? {} : { after: { ...before, lost } };
}

function nameOnlyContent(stats: BigIntStats): Edit['content'] {
  return { size: stats.isFile() ? Number(stats.size) : 0, modified: Number(stats.mtimeMs), text: '' };
}
