import { columns, type Terminal } from '../../agent/terminal/terminal.ts';
import type { Terms } from '../../common/licences/messages.ts';
import { describeWish } from '../../common/licences/wording.ts';
import {
  decideCall,
  issueCall,
  issueTokensCall,
  listLicencesCall,
  listOrdersCall,
  revokeCall,
} from '../../relay/operator/calls.ts';
import { operate } from './operate.ts';

export async function list(terminal: Terminal): Promise<void> {
  const licences = await operate(terminal, listLicencesCall, {});
  const rows = licences.map(({ key, username, agents, expires, recurring }) => {
    const ending = recurring ? 'renews' : expires > Date.now() ? 'ends' : 'ended';
    return [key, username, String(agents), `${ending} ${day(expires)}`];
  });
  terminal.print(licences, columns([['KEY', 'ACCOUNT', 'AGENTS', 'TERM'], ...rows]));
}

export async function issue(
  terminal: Terminal,
  who: string,
  options: Terms & { recurring?: boolean },
): Promise<void> {
  const licence = await operate(terminal, issueCall, { recurring: false, ...options, who });
  terminal.print(licence, licence.key);
}

export async function revoke(terminal: Terminal, key: string): Promise<void> {
  const licence = await operate(terminal, revokeCall, { key });
  terminal.print(licence, `Ended ${licence.key}.`);
}

export async function issueTokens(terminal: Terminal, options: Terms & { count: number }): Promise<void> {
  const tokens = await operate(terminal, issueTokensCall, options);
  terminal.print(
    tokens,
    tokens.map(({ code }) => code),
  );
}

export async function listOrders(terminal: Terminal): Promise<void> {
  const orders = await operate(terminal, listOrdersCall, {});
  const rows = orders.map(({ id, username, created, wish, status }) => [
    id,
    username,
    day(created),
    describeWish(wish),
    status,
  ]);
  terminal.print(orders, columns([['ID', 'ACCOUNT', 'DATE', 'ORDER', 'STATE'], ...rows]));
}

export async function approve(terminal: Terminal, id: string): Promise<void> {
  const order = await operate(terminal, decideCall, { id, status: 'approved' });
  terminal.print(order, `Approved: ${describeWish(order.wish)}.`);
}

export async function decline(terminal: Terminal, id: string): Promise<void> {
  const order = await operate(terminal, decideCall, { id, status: 'declined' });
  terminal.print(order, `Declined: ${describeWish(order.wish)}.`);
}

function day(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}
