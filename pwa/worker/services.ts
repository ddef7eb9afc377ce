import type { PeerClient } from '../../common/client/peer-client.ts';
import type { ConnectionState } from '../../common/connection/relay-connection.ts';
import { FilesService } from './files/files-service.ts';
import type { Host } from './host.ts';
import { OfflineService } from './offline/offline-service.ts';

type ClientServices = Pick<
  PeerClient,
  | 'accounts'
  | 'agents'
  | 'chat'
  | 'drives'
  | 'licences'
  | 'links'
  | 'rooms'
  | 'search'
  | 'trust'
  | 'workspace'
>;

interface ConnectionService {
  state(): ConnectionState;
  /** Tries to reach the relay now, rather than at the end of the back-off. */
  retry(): Promise<void>;
}

/** All that pages can call. */
export type Services = ClientServices & {
  connection: ConnectionService;
  files: FilesService;
  offline: OfflineService;
};

export function servicesOf(host: Host): Services {
  const { accounts, agents, chat, connection, drives, licences, links, rooms, search, trust, workspace } =
    host.client;
  return {
    accounts,
    agents,
    chat,
    drives,
    licences,
    links,
    rooms,
    search,
    trust,
    workspace,
    connection: {
      state: () => connection.state,
      retry: async () => void (await connection.ready().catch(() => undefined)),
    },
    files: new FilesService(host),
    offline: new OfflineService(host),
  };
}
