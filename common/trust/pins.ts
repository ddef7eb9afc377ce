import * as z from 'zod';
import type { Section } from '../accounts/private-data.ts';
import { usernameSchema } from '../accounts/schemas.ts';
import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { type Id, idSchema } from '../encoding/schemas.ts';
import { hasCode, NanoError } from '../errors.ts';

const pinSchema = z.looseObject({ username: usernameSchema, id: idSchema });
const pinsSchema = z.looseObject({ pins: z.array(pinSchema) });
export type Pin = { username: string; id: Id };

export interface CheckedNames {
  /** The name that each id had when it was first met. */
  pinned: Map<Id, string>;
  /** Ids that claim a name which is pinned to another. */
  impostors: Set<Id>;
}

/** The id behind each username, as first met on any of the account's devices. Usernames never change hands. */
export class Pins {
  private readonly section: Section<{ pins: Pin[] }>;

  constructor(private readonly client: PeerClient) {
    this.section = client.accounts.section('trust.pins', pinsSchema, { pins: [] });
  }

  async all(): Promise<Pin[]> {
    return (await this.section.get()).pins;
  }

  /** Pins a name that is new, and stops at one that the relay gave to someone else before. */
  async require(claim: Pin): Promise<void> {
    const pins = await this.add([claim]);
    if (pins.some(({ id, username }) => id === claim.id && username === claim.username)) return;
    throw new NanoError(
      'identity-changed',
      `The relay now gives the name ${claim.username} to a different account than before, so Nano stopped. ` +
        `Someone may be posing as them. Ask ${claim.username} outside Nano, and compare safety numbers.`,
    );
  }

  /** Pins the names that are new. If that cannot be saved now, the next meeting tries again. */
  async meet(claims: Pin[]): Promise<void> {
    try {
      if (claims.length > 0) await this.add(claims);
    } catch (error) {
      if (!isTransient(error) && !hasCode(error, 'limit-exceeded', 'rate-limited', 'disk-full')) throw error;
    }
  }

  async check(claims: Pin[]): Promise<CheckedNames> {
    const pins = this.withOwn(await this.all());
    const pinned = new Map(pins.map(({ id, username }) => [id, username]));
    const taken = new Set(pinned.values());
    const impostors = claims.filter(({ id, username }) => !pinned.has(id) && taken.has(username));
    return { pinned, impostors: new Set(impostors.map(({ id }) => id)) };
  }

  async forget(username: string): Promise<void> {
    await this.section.update((value) => ({
      ...value,
      pins: value.pins.filter((pin) => pin.username !== username),
    }));
  }

  private async add(claims: Pin[]): Promise<Pin[]> {
    const { pins } = await this.section.update((value) => ({
      ...value,
      pins: [...value.pins, ...newPins(this.withOwn(value.pins), claims)],
    }));
    return this.withOwn(pins);
  }

  private withOwn(pins: Pin[]): Pin[] {
    const { id, username } = this.client.accounts.session.require();
    return [{ id, username }, ...pins];
  }
}

/** The claims whose name and id are both unknown. */
function newPins(pins: Pin[], claims: Pin[]): Pin[] {
  const known = new Set(pins.flatMap(({ id, username }) => [id, username]));
  const added: Pin[] = [];
  for (const { id, username } of claims) {
    if (known.has(id) || known.has(username)) continue;
    known.add(id).add(username);
    added.push({ id, username });
  }
  return added;
}
