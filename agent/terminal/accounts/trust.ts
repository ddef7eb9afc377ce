import { normaliseUsername, plainDigits } from '../../../common/accounts/typed-text.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { NanoError } from '../../../common/errors.ts';
import type { Person } from '../../../common/trust/trust-client.ts';
import { withClient } from '../terminal-client.ts';
import { columns, type Terminal } from '../terminal.ts';
import { requireYes } from './questions.ts';

type Shown = Pick<Person, 'id' | 'username' | 'verified' | 'safetyNumber'>;

export async function listPeople(terminal: Terminal): Promise<void> {
  const people = (await withClient(terminal.home, ({ trust }) => trust.known())).map(shown);
  const rows = people.map(({ username, verified }) => [username, verified ? 'verified' : 'not verified']);
  terminal.print(people, people.length > 0 ? columns(rows) : 'You have not met anyone yet.');
}

export async function showPerson(terminal: Terminal, username: string): Promise<void> {
  const person = await withClient(terminal.home, (client) => find(client, username));
  terminal.print(person, [
    `${person.username} is ${person.verified ? 'verified' : 'not verified'}. You should both see this number:`,
    person.safetyNumber,
  ]);
}

export function verifyPerson(
  terminal: Terminal,
  username: string,
  { number }: { number?: string },
): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const person = await find(client, username);
    if (number === undefined) {
      if (terminal.interactive) terminal.note(person.safetyNumber);
      await requireYes(
        terminal,
        `Does ${person.username} see the same safety number?`,
        'Give it with --number',
      );
    } else if (plainDigits(number) !== plainDigits(person.safetyNumber)) {
      throw new NanoError(
        'identity-changed',
        `This is not the safety number that you share with ${person.username}. If it is not mistyped, someone may be posing as one of you.`,
      );
    }
    await client.trust.setVerified(person.id, true);
    await tellComputers(terminal, client);
    terminal.print({ ...person, verified: true }, `${person.username} is verified.`);
  });
}

export function unverifyPerson(terminal: Terminal, typed: string): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const person = await findKnown(client, typed);
    await client.trust.setVerified(person.id, false);
    await tellComputers(terminal, client);
    terminal.print({ ...person, verified: false }, `${person.username} is no longer verified.`);
  });
}

export function forgetPerson(terminal: Terminal, typed: string): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const { id, username } = await findKnown(client, typed);
    await client.trust.forget(username);
    await tellComputers(terminal, client);
    terminal.print(
      { id, username },
      `Forgot which account is ${username}. Compare safety numbers before you share.`,
    );
  });
}

/** A computer may be set to serve verified people only. */
async function tellComputers(terminal: Terminal, { agents }: PeerClient): Promise<void> {
  for (const name of await agents.sendVerified()) {
    terminal.note(`${name} is offline. It learns of this when it is online while the app is open.`);
  }
}

async function find({ trust, principal }: PeerClient, username: string): Promise<Shown> {
  const { id } = await trust.resolve(username);
  if (id === principal.id) throw new NanoError('invalid-input', 'That is you. Name the other person.');
  return shown(await trust.person(id));
}

/** By the pin alone, so that it works for someone whom the relay no longer names. */
async function findKnown({ trust }: PeerClient, typed: string): Promise<Shown> {
  const username = normaliseUsername(typed);
  const pin = (await trust.pins.all()).find((candidate) => candidate.username === username);
  if (!pin) throw new NanoError('not-found', `You have not met ${username}.`);
  return shown(await trust.person(pin.id));
}

function shown({ id, username, verified, safetyNumber }: Person): Shown {
  return { id, username, verified, safetyNumber };
}
