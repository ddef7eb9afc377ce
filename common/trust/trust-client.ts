import * as z from 'zod';
import { lookUpCall } from '../accounts/messages.ts';
import type { Section } from '../accounts/private-data.ts';
import type { Profile } from '../accounts/profiles.ts';
import { normaliseUsername } from '../accounts/typed-text.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { type Bundle, checkBundle } from '../crypto/identity.ts';
import { type Id, idSchema } from '../encoding/schemas.ts';
import { Pins } from './pins.ts';
import { safetyNumber } from './safety-number.ts';

const marksSchema = z.looseObject({ verified: z.array(idSchema) });

export type TrustEvents = {
  'trust.changed': undefined;
};

export interface ResolvedPerson {
  id: Id;
  username: string;
  bundle: Bundle;
}

export interface Person extends Profile {
  verified: boolean;
  safetyNumber: string;
}

/** Who is behind a username, and whom the account's owner has verified. */
export class TrustClient {
  readonly pins: Pins;
  private readonly marks: Section<{ verified: Id[] }>;

  constructor(private readonly client: PeerClient) {
    this.pins = new Pins(client);
    this.marks = client.accounts.section('trust.verified', marksSchema, { verified: [] });
    client.events.on('accounts.private-data', ({ section }) => {
      if (section === 'trust.verified') client.events.emit('trust.changed');
    });
  }

  /** Pins the name at first use, and fails with `identity-changed` if the relay later answers otherwise. */
  async resolve(typed: string): Promise<ResolvedPerson> {
    const username = normaliseUsername(typed);
    const { id, bundle } = await this.client.connection.call(lookUpCall, { username });
    checkBundle(id, bundle);
    await this.pins.require({ id, username });
    return { id, username, bundle };
  }

  /** A guest has verified nobody. */
  async verified(): Promise<Id[]> {
    return this.client.session?.principal.kind === 'link' ? [] : (await this.marks.get()).verified;
  }

  async setVerified(id: Id, verified: boolean): Promise<void> {
    await this.marks.update((marks) => {
      if (marks.verified.includes(id) === verified) return marks;
      const others = marks.verified.filter((other) => other !== id);
      return { ...marks, verified: verified ? [...others, idSchema.parse(id)] : others };
    });
  }

  private async people(ids: Id[]): Promise<Person[]> {
    const [profiles, verified] = await Promise.all([this.client.accounts.profiles(ids), this.verified()]);
    return profiles.map((profile) => ({
      ...profile,
      verified: verified.includes(profile.id),
      safetyNumber: safetyNumber(this.client.principal.id, profile.id),
    }));
  }

  async person(id: Id): Promise<Person> {
    const [person] = await this.people([id]);
    return person as Person;
  }

  /** Everyone whose name is pinned, by name. */
  async known(): Promise<Person[]> {
    const people = await this.people((await this.pins.all()).map(({ id }) => id));
    return people.sort((one, other) => one.username.localeCompare(other.username));
  }

  /** Drops a name's pin and verified mark, so that its next use counts as the first. */
  async forget(typed: string): Promise<void> {
    const username = normaliseUsername(typed);
    const pin = (await this.pins.all()).find((candidate) => candidate.username === username);
    if (pin) await this.setVerified(pin.id, false);
    await this.pins.forget(username);
    this.client.events.emit('accounts.profiles');
  }
}
