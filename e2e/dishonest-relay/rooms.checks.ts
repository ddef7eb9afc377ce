import type { Check } from './check.ts';

const edit = (file: string, find: string, replace: string) => ({ file: `common/${file}`, find, replace });

const trustAnySigner = edit(
  'rooms/graph/signatures.ts',
  "isSignedBy(signer, 'room/block', signed.body, signed.signature)",
  'true',
);
const trustAnyBundle = edit(
  'rooms/graph/signatures.ts',
  'return isSelfSigned(change.member);',
  'return true;',
);

export const checks: Check[] = [
  {
    test: 'row 5: other keys in an accepted invitation',
    edits: [
      edit(
        'rooms/graph/certificates.ts',
        "isSignedBy(invitation, 'invitation/acceptance', { room, member }, signature)",
        'true',
      ),
    ],
  },
  { test: 'row 5: a member’s keys are swapped', edits: [trustAnySigner, trustAnyBundle] },
  {
    test: 'row 5: a guest is pointed',
    edits: [edit('links/guest-session.ts', '!isCertified(owner, token.room, attached)', 'false')],
  },
  {
    test: 'row 5: a guest is pointed',
    edits: [edit('links/guest-session.ts', 'attached.serial < lowest', 'false')],
  },
  { test: 'row 6: a new epoch', edits: [trustAnySigner] },
  {
    test: 'row 6: another key',
    edits: [edit('rooms/keys/keyring.ts', 'equalBytes(commitmentTo(key), commitment)', 'true')],
  },
  { test: 'row 7: a block of the relay’s own in the owner’s name', edits: [trustAnySigner] },
  {
    test: 'row 7: a block from another room',
    edits: [
      edit(
        'rooms/graph/room-graph.ts',
        'private stateBefore({ room, parents }: Block): RoomState {',
        'private stateBefore({ room, parents }: Block): RoomState { room = this.room; parents.splice(0, 99, ...this.heads);',
      ),
    ],
  },
  {
    test: 'row 8: a dropped removal',
    edits: [
      edit('rooms/replica.ts', 'return !pinned.every((head) => relays.contains(head));', 'return false;'),
    ],
  },
  {
    test: 'row 8: a dropped removal',
    edits: [
      edit(
        'rooms/replica.ts',
        'load(host.store, room)',
        'load({ entries: async () => [], write: async () => {} }, room)',
      ),
    ],
  },
  {
    test: 'row 8: a device that has met',
    edits: [edit('rooms/client/held-rooms.ts', 'replica.withheld', '[]')],
  },
  { test: 'row 8: a new device', edits: [edit('rooms/client/held-rooms.ts', 'pins[id]?.heads ?? []', '[]')] },
  {
    test: 'row 9: a removal that is withheld',
    edits: [
      edit(
        'rooms/client/confirmations.ts',
        'graph.history.since(await this.heldBy(agent, graph))',
        'graph.history.since(graph.heads)',
      ),
    ],
  },
  {
    test: 'row 17: a removed member’s keys',
    edits: [edit('rooms/keys/epochs.ts', "if (gone.length === 0) return 'fresh';", "return 'fresh';")],
  },
  {
    test: 'row 17: while the new epoch is withheld',
    edits: [edit('rooms/keys/epochs.ts', "? 'due' : 'exposed'", "? 'due' : 'due'")],
  },
];
