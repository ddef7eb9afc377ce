import { NanoError } from '../../errors.ts';
import { tidyName } from '../keys/profile.ts';

/** By id, by the name as it is written, or else by the name in any case and with any kind of quotes. */
export function findByName<Room extends { id: string; name: string }>(
  rooms: Room[],
  typed: string,
  noun = 'room',
): Room {
  const name = tidyName(typed);
  const exact = rooms.filter((room) => room.id === name.toLowerCase() || room.name === name);
  const matches = exact.length > 0 ? exact : rooms.filter((room) => loosely(room.name) === loosely(name));
  const [match, other] = matches;
  if (!match) throw new NanoError('not-found', `You have no ${noun} named “${name}”.`);
  if (!other) return match;
  const ids = matches.map(({ id }) => id).join(', ');
  throw new NanoError('conflict', `More than one ${noun} is named “${name}”. Use one of their ids: ${ids}`);
}

function loosely(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[‘’]/g, "'")
    .replace(/[“”„]/g, '"')
    .replace(/\p{Pd}/gu, '-');
}
