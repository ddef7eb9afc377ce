import { confirm } from '@inquirer/prompts';
import { columns, type Terminal } from '../../agent/terminal/terminal.ts';
import { cancelled, NanoError } from '../../common/errors.ts';
import { LOCAL_ONLY } from '../../common/rooms/wording.ts';
import { formatAge } from '../../common/wording/amounts.ts';
import {
  inviteCall,
  listAccountsCall,
  removeCall,
  suspendCall,
  unsuspendCall,
  waiveCodeCall,
} from '../../relay/operator/calls.ts';
import { operate } from './operate.ts';

export async function list(terminal: Terminal): Promise<void> {
  const accounts = await operate(terminal, listAccountsCall, {});
  const rows = accounts.map(({ username, email, lastSeen, suspended }) => [
    username,
    email,
    lastSeen ? formatAge(lastSeen) : 'signed out',
    suspended ? 'suspended' : 'active',
  ]);
  terminal.print(accounts, columns([['USERNAME', 'EMAIL', 'LAST SEEN', 'STATE'], ...rows]));
}

export async function invite(terminal: Terminal, email: string | undefined): Promise<void> {
  const invitation = await operate(terminal, inviteCall, { email });
  if (invitation.localOnly) terminal.note(LOCAL_ONLY);
  terminal.print(invitation, invitation.url);
}

export async function suspend(terminal: Terminal, who: string): Promise<void> {
  const account = await operate(terminal, suspendCall, { who });
  terminal.print(account, `Suspended ${account.username}.`);
}

export async function unsuspend(terminal: Terminal, who: string): Promise<void> {
  const account = await operate(terminal, unsuspendCall, { who });
  terminal.print(account, `${account.username} can sign in again.`);
}

export async function remove(terminal: Terminal, who: string, { yes }: { yes?: boolean }): Promise<void> {
  if (!yes && !terminal.interactive) {
    throw new NanoError('invalid-input', 'Removing an account cannot be undone. Add --yes to go on.');
  }
  const question = { message: `Remove ${who} and the rooms that they own, for good?`, default: false };
  if (!yes && !(await confirm(question, { output: process.stderr }))) throw cancelled();
  const account = await operate(terminal, removeCall, { who });
  terminal.print(account, `Removed ${account.username}.`);
}

export async function waiveCode(terminal: Terminal, who: string): Promise<void> {
  const account = await operate(terminal, waiveCodeCall, { who });
  terminal.print(
    account,
    `For one day, ${account.username} can change their email with their password alone.`,
  );
}
