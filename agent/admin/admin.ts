import {
  attachOperation,
  browseOperation,
  checkAccessOperation,
  configureOperation,
  createDriveOperation,
  deleteDriveOperation,
  detachOperation,
  logsOperation,
  rotateSecretsOperation,
  statusOperation,
  verifiedListOperation,
} from '../../common/agents/admin-operations.ts';
import type { AdminOperation } from '../../common/channel/operation.ts';
import type { Agent } from '../agent.ts';
import { logFile, readLogTail } from '../logs/read-log.ts';
import { DriveAdmin } from './drive-admin.ts';
import { listFolders } from './folder-picker.ts';
import { statusOf } from './status.ts';

/** What the owner can ask of the agent. The gateway has checked who asks, and the admin policy. */
export function serveAdminOperations(agent: Agent): void {
  const { config, gateway, log } = agent;
  const drives = new DriveAdmin(agent);
  const perform = <Params>(
    operation: AdminOperation<Params, Record<string, never>>,
    work: (params: Params) => Promise<void>,
  ): void => gateway.handleAdmin(operation, (params) => work(params).then(() => ({})));

  gateway.handleAdmin(statusOperation, () => statusOf(agent));
  gateway.handleAdmin(checkAccessOperation, async () => ({}));
  gateway.handleAdmin(browseOperation, ({ path }) => listFolders(config, path));
  gateway.handleAdmin(createDriveOperation, async ({ path }) => ({ path: await drives.create(path) }));
  gateway.handleAdmin(deleteDriveOperation, async ({ path }) => ({ rooms: await drives.delete(path) }));
  gateway.handleAdmin(logsOperation, async ({ log: name, lines }) => {
    await agent.logs.flush(name);
    return { lines: await readLogTail(logFile(config.local, name), lines) };
  });

  perform(attachOperation, ({ path, room, heads }) => drives.attach(path, room, heads));
  perform(detachOperation, ({ room }) => drives.detach(room));
  perform(rotateSecretsOperation, () => agent.secrets.rotate());
  perform(verifiedListOperation, ({ list }) => agent.policy.acceptVerifiedList(list));
  perform(configureOperation, async (change) => {
    await config.updateRemote((draft) => {
      draft.name = change.name ?? draft.name;
      draft.deny_anonymous = change.denyAnonymous ?? draft.deny_anonymous;
      draft.require_explicit_peer_trust =
        change.requireExplicitPeerTrust ?? draft.require_explicit_peer_trust;
    });
    log.info({ change }, 'Changed the settings.');
  });
}
