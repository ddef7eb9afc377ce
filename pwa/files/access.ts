import type { ReactiveControllerHost } from 'lit';
import { nano } from '../bridge/bridge.ts';
import { Live } from '../ui/live.ts';

/** What the files pages need to know of a room and of the viewer's place in it. */
export interface Access {
  /** What the top of the drive is called: the room, or the folder that a guest's link shares. */
  topName: string;
  canEdit: boolean;
  isOwner: boolean;
  isGuest: boolean;
  /** A guest who was given one file has that file as the top. */
  isOneFile: boolean;
}

export function liveAccess(host: ReactiveControllerHost & { room: string }): Live<Access> {
  return new Live(host, {
    key: () => host.room,
    on: ['rooms.changed'],
    load: async () => {
      const { name, can, link } = await nano.rooms.get(host.room);
      return {
        topName: link?.name || name,
        canEdit: can.write,
        isOwner: can.own,
        isGuest: link !== undefined,
        isOneFile: link?.kind === 'file',
      };
    },
  });
}
