import type { Identity } from '../../crypto/identity.ts';
import { randomSecret } from '../../crypto/suite.ts';
import { type Block, signBlock } from '../graph/block.ts';
import type { Change } from '../graph/changes.ts';
import { newEpoch } from '../keys/epochs.ts';
import { avatarChange, nameChange, type RoomKey } from '../keys/profile.ts';

export interface RoomDetails {
  name?: string;
  /** No bytes remove the picture. */
  avatar?: Uint8Array;
  /** Whether links are allowed. Switching it off ends them all. */
  links?: boolean;
  /** Message-board mode: only the owner, admins and moderators post. */
  board?: boolean;
}

/** Two blocks, since the name is sealed for the room, whose id is the first block's. */
export async function foundingBlocks(
  owner: Identity,
  details: RoomDetails & { name: string },
): Promise<[Block, Block]> {
  const key = randomSecret();
  const epoch = await newEpoch([owner.bundle], [], key);
  const first = signBlock(owner, { parents: [], changes: [{ type: 'create', owner: owner.bundle }, epoch] });
  const room = first.id;
  const changes = [
    ...profileChanges({ room, epoch: room, key }, details),
    ...settingsChanges(details, { links: false, board: false }),
  ];
  return [first, signBlock(owner, { room, parents: [room], changes })];
}

export function profileChanges(roomKey: RoomKey, { name, avatar }: RoomDetails): Change[] {
  const changes = [name !== undefined && nameChange(roomKey, name), avatar && avatarChange(roomKey, avatar)];
  return changes.filter((change) => typeof change === 'object');
}

/** Only what differs, since even a repeated restriction would win over someone's concurrent change. */
export function settingsChanges(wanted: RoomDetails, present: { links: boolean; board: boolean }): Change[] {
  const links = wanted.links === present.links ? undefined : wanted.links;
  const board = wanted.board === present.board ? undefined : wanted.board;
  return links === undefined && board === undefined ? [] : [{ type: 'settings', links, board }];
}
