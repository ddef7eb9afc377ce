import type { TemplateResult } from 'lit';
import { CalendarX, Link2Off, SearchX, TextCursorInput } from 'lucide';
import { type ErrorCode, NanoError } from '../../common/errors.ts';
import { emptyState, errorState, type State } from '../ui/states.ts';

const ENDINGS: Partial<Record<ErrorCode, Pick<State, 'icon' | 'title'>>> = {
  expired: { icon: CalendarX, title: 'expired' },
  revoked: { icon: Link2Off, title: 'no longer works' },
  malformed: { icon: TextCursorInput, title: 'not complete' },
  'not-found': { icon: SearchX, title: 'not found' },
};

/** Says why a link does not open. Only what may pass offers another try. */
export function linkFailure(
  error: unknown,
  retry: () => void,
  noun: 'link' | 'invitation' = 'link',
): TemplateResult {
  const ending = error instanceof NanoError && ENDINGS[error.code];
  if (!ending) return errorState(error, retry);
  const title = `${noun === 'link' ? 'Link' : 'Invitation'} ${ending.title}`;
  return emptyState({ icon: ending.icon, title, text: error.message, problem: true });
}
