import { seal, unseal } from '../../crypto/envelope.ts';
import { fromUtf8, utf8 } from '../../encoding/bytes.ts';
import type { Id } from '../../encoding/schemas.ts';
import { hasCode, NanoError } from '../../errors.ts';
import type { ChangeOf } from '../graph/changes.ts';
import type { RoomState } from '../graph/room-state.ts';
import { MAX_AVATAR_BYTES, MAX_NAME_LENGTH } from '../limits.ts';
import type { Keyring } from './keyring.ts';

type Field = ChangeOf<'profile'>['field'];

/** An epoch and its key, to seal something for the room. */
export interface RoomKey {
  room: Id;
  epoch: Id;
  key: Uint8Array;
}

/** A name as people would compare it: on one line, and composed. */
export function tidyName(typed: string): string {
  return typed
    .toWellFormed()
    .normalize('NFC')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/\ufeff|\u200b/g, '')
    .trim();
}

export function checkName(typed: string): string {
  const name = tidyName(typed);
  if (name === '') throw new NanoError('invalid-name', 'Give the room a name.');
  if (name.length > MAX_NAME_LENGTH) {
    throw new NanoError('limit-exceeded', `A room’s name can have at most ${MAX_NAME_LENGTH} characters.`);
  }
  return name;
}

export function nameChange(roomKey: RoomKey, name: string): ChangeOf<'profile'> {
  return sealField(roomKey, 'name', utf8(checkName(name)));
}

/** No bytes remove the picture. */
export function avatarChange(roomKey: RoomKey, image: Uint8Array): ChangeOf<'profile'> {
  if (image.length > MAX_AVATAR_BYTES) {
    throw new NanoError('limit-exceeded', `A room’s picture can be at most ${MAX_AVATAR_BYTES / 1024} KiB.`);
  }
  return sealField(roomKey, 'avatar', image);
}

export function readProfile(state: RoomState, keyring: Keyring): { name: string; avatar?: Uint8Array } {
  const name = tidyName(fromUtf8(openField(state, keyring, 'name')).slice(0, MAX_NAME_LENGTH));
  const avatar = openField(state, keyring, 'avatar');
  return { name: name || 'Unnamed room', avatar: avatar.length > 0 ? avatar : undefined };
}

function sealField({ room, epoch, key }: RoomKey, field: Field, value: Uint8Array): ChangeOf<'profile'> {
  return { type: 'profile', field, epoch, sealed: seal(key, 'room/profile', { room, field }, value) };
}

/** Empty when it cannot be read, so that the room still opens and an admin can set it again. */
function openField(state: RoomState, keyring: Keyring, field: Field): Uint8Array {
  const change = state.profile(field)?.change;
  const key = change && keyring.find(change.epoch);
  try {
    if (key) return unseal(key, 'room/profile', { room: state.room, field }, change.sealed);
  } catch (error) {
    if (!hasCode(error, 'forged', 'version-mismatch')) throw error;
  }
  return new Uint8Array();
}
