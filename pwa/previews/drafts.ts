import type { DecodedText } from '../../common/text/decode.ts';
import { nano } from '../bridge/bridge.ts';

/** An edit in progress. */
export interface Draft {
  /** With plain line ends, as a text area holds it. */
  text: string;
  /** What the edit started from, and its version. A save names that version. */
  base: DecodedText;
  version: string;
}

/** Unsaved edits by room and path. They outlast Back and any other way out of the editor, in memory only. */
const drafts = new Map<string, Draft>();

export function draftOf(room: string, path: string): Draft | undefined {
  return drafts.get(`${room}/${path}`);
}

export function keepDraft(room: string, path: string, draft: Draft | undefined): void {
  if (draft) drafts.set(`${room}/${path}`, draft);
  else drafts.delete(`${room}/${path}`);
}

nano.on('session.ended', () => drafts.clear());
window.addEventListener('beforeunload', (event) => {
  if (drafts.size > 0) event.preventDefault();
});
