import type { TrashItem } from '../../../common/drive/entry.ts';
import * as messages from '../../../common/drive/messages.ts';
import { checkPath, joinPath } from '../../../common/drive/path.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import type { Agent } from '../../agent.ts';
import type { RoomRequest } from '../../gateway/gateway.ts';
import type { DriveView } from '../view.ts';
import type { Author } from '../writes/change.ts';
import type { Subscriptions } from './subscriptions.ts';

export function serveDriveOperations(agent: Agent, subscriptions: Subscriptions): void {
  const { gateway } = agent;
  const view = (request: RoomRequest): DriveView => agent.drives.viewOf(request, 'write');

  gateway.handle(messages.listFolder, async ({ path, ...wanted }, request) => {
    const { entries, ...page } = await view(request).page(path, wanted);
    return { ...page, rows: entries.map(messages.toRow) };
  });
  gateway.handle(messages.statEntry, async ({ path }, request) => ({
    row: messages.toRow(await view(request).stat(path)),
  }));
  gateway.handle(messages.measureFolder, ({ path }, request) =>
    view(request).folderSize(path, request.signal),
  );
  gateway.handle(messages.watchFolder, async ({ path, deep }, request) => {
    checkPath(path);
    // What is missing or unreachable now is worth watching for its return.
    const realPath = await view(request)
      .realPath(path)
      .catch((error: unknown) => {
        if (!hasCode(error, 'not-found', 'drive-unreachable', 'unreadable')) throw error;
        return joinPath(request.grant.root, path);
      });
    subscriptions.add(request, path, { realPath, deep });
    return {};
  });

  gateway.handle(messages.makeFolder, ({ path, ...options }, request) =>
    view(request).mkdir(path, { ...options, ...authorOf(request) }),
  );
  gateway.handle(messages.moveEntry, ({ path, to, onClash }, request) =>
    view(request).move(path, to, { onClash, ...authorOf(request) }),
  );
  gateway.handle(messages.copyEntry, ({ path, to, onClash }, request) =>
    view(request).copy(path, to, { onClash, ...authorOf(request) }),
  );
  gateway.handle(messages.removeEntry, ({ path }, request) => view(request).remove(path, authorOf(request)));

  gateway.handle(messages.listTrash, async ({ after }, request) => {
    const { items, next } = await view(request).trash(after);
    return { items: await withoutStrangers(agent, request.room, items), next };
  });
  gateway.handle(messages.restoreEntry, ({ id, ...options }, request) =>
    view(request).restore(id, { ...options, ...authorOf(request) }),
  );
  gateway.handle(messages.emptyTrash, async ({ id }, request) => {
    // The trash is what protects the owner from an editor's mistake or malice.
    if (request.principal.id !== agent.owner.id) {
      throw new NanoError('not-permitted', 'Only the owner of these files can delete them for good.');
    }
    await view(request).emptyTrash(id);
    return {};
  });
}

/** Rooms that share a drive share its trash, but must not learn of each other's members. */
async function withoutStrangers(agent: Agent, room: string, items: TrashItem[]): Promise<TrashItem[]> {
  const members = new Set<string | undefined>();
  for (const id of new Set(items.flatMap(({ by }) => by ?? []))) {
    if (await agent.rooms.authorize(room, { kind: 'account', id }).catch(() => undefined)) members.add(id);
  }
  return items.map((item) => (members.has(item.by) ? item : { ...item, by: undefined }));
}

function authorOf({ principal, operationId }: RoomRequest): Author {
  return { by: principal.id, operation: operationId && `${principal.id}/${operationId}` };
}
