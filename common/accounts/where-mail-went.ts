import type { RelayInfo } from './schemas.ts';

/** A sentence for someone who would wait in vain for a mail, or nothing if the relay really sends them. */
export function whereMailWent({ mail, outbox }: RelayInfo): string {
  if (mail === 'smtp') return '';
  const saved = 'This relay has no mail server, so it printed the mail and saved it in';
  return outbox ? `${saved} ${outbox}.` : `${saved} its outbox folder. Ask whoever runs it.`;
}
