import { type Scope, type Ticket, VIRTUAL_FOLDER } from './messages.ts';

const tickets = new Map<string, Ticket>();
const ids = new Map<string, string>();

/** The same ticket gets the same URL, so that drawing a page again loads nothing again. */
export function urlOf(ticket: Ticket): string {
  const key = JSON.stringify(ticket);
  const id = ids.get(key) ?? crypto.randomUUID();
  ids.set(key, id);
  tickets.set(id, ticket);
  return new URL(VIRTUAL_FOLDER + id, document.baseURI).href;
}

export function ticketOf(id: string): Ticket | undefined {
  return tickets.get(id);
}

export function forgetTickets(scope?: Scope): void {
  for (const [key, id] of ids) {
    if (tickets.get(id)?.scope !== scope) continue;
    tickets.delete(id);
    ids.delete(key);
  }
}
