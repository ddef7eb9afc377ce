import { existsSync } from 'node:fs';
import { type AgentStatus, statusOperation } from '../../../common/agents/admin-operations.ts';
import { type RoomInGraph, rivalClaims } from '../../../common/agents/claims.ts';
import { describeAudience, describeIndex, describeRemoteAdmin } from '../../../common/agents/wording.ts';
import { isTransient } from '../../../common/async/retry.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import type { Id } from '../../../common/encoding/schemas.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { withClient } from '../terminal-client.ts';
import { columns } from '../terminal.ts';
import type { Invocation } from './invocation.ts';
import { findLocalAgent, type LocalAgent, notRunning } from './local-agent.ts';
import { findAgent, withTarget } from './target.ts';

/** What the sign-in at this terminal adds to an agent's own status. */
interface AccountView {
  username?: string;
  url: string;
  rooms: RoomInGraph[];
}

interface Report {
  account?: AccountView;
  agent?: { id: Id; online: boolean; local: boolean; owner?: string; problem?: string; url?: string };
  status?: AgentStatus;
}

/** Shows the agent here or, on a computer that has none, the first of the account's that is online. */
export async function showStatus(invocation: Invocation): Promise<void> {
  const { place, options } = invocation;
  const local = options.computer ? undefined : await findLocalAgent(place);
  if (!local && !options.computer && existsSync(place.localFile)) throw notRunning();
  const report = local ? await localReport(invocation, local) : await remoteReport(invocation);
  const { account, agent, status } = report;
  const { index = null, drives = [], verified, ...settings } = status ?? {};
  const { url, ...about } = agent ?? {};
  const json = {
    url: account?.url ?? url ?? null,
    account: account?.username ?? null,
    agent: agent ? { ...about, ...settings } : null,
    index,
    drives: drivesWithNames(drives, account),
    warnings: warningsOf(report),
  };
  const rows = [
    ['Relay', json.url ?? 'none yet'],
    ['Signed in', json.account ?? 'no'],
    ...(agent && status ? agentRows(agent, status) : [['Computer', 'none of yours is online']]),
  ];
  const below = [...driveLines(json.drives), ...json.warnings];
  invocation.print(json, [...columns(rows), ...(below.length > 0 ? ['', ...below] : [])]);
}

export async function showDrives(invocation: Invocation): Promise<void> {
  const { drives } = await withTarget(invocation, (agent) => agent.run(statusOperation, {}));
  const named = drivesWithNames(drives, await accountIfAny(invocation));
  invocation.print(
    named,
    named.length > 0 ? driveLines(named) : 'No drives yet. Run: nano-share agent share FOLDER',
  );
}

async function localReport(
  invocation: Invocation,
  { id, paired, connection, run }: LocalAgent,
): Promise<Report> {
  const online = connection.status === 'online';
  const [status, account] = await Promise.all([run(statusOperation, {}), accountIfAny(invocation)]);
  const problem = paired ? connection.error?.message : 'It is not paired yet. Run: nano-share agent setup';
  return {
    account,
    status,
    agent: { id, online, local: true, owner: paired?.username, problem, url: paired?.relayUrl },
  };
}

async function remoteReport({ home, options: { computer } }: Invocation): Promise<Report> {
  const report = async (client: PeerClient): Promise<Report> => {
    const account = await accountOf(client);
    const found = computer
      ? await findAgent(client, computer)
      : (await client.agents.list()).find(({ online }) => online);
    if (!found) return { account };
    const status = await client.agents.status(found.id);
    return { account, status, agent: { id: found.id, online: true, local: false, owner: account.username } };
  };
  return withClient(home, report).catch((error) => {
    if (computer || !hasCode(error, 'not-signed-in')) throw error;
    throw new NanoError(
      'not-signed-in',
      'Nothing is set up here yet. Run "nano-share up" or "nano-share login URL".',
    );
  });
}

function accountIfAny({ home }: Invocation): Promise<AccountView | undefined> {
  return withClient(home, accountOf).catch((error) => {
    if (isTransient(error) || hasCode(error, 'not-signed-in', 'session-ended', 'suspended')) return undefined;
    throw error;
  });
}

async function accountOf(client: PeerClient): Promise<AccountView> {
  const [account, rooms] = await Promise.all([client.accounts.current(), client.rooms.list()]);
  return { username: account?.username, url: client.platform.transport.relayUrl, rooms };
}

function agentRows(agent: NonNullable<Report['agent']>, status: AgentStatus): string[][] {
  return [
    ['Computer', `${status.name} (${agent.local ? 'this one, ' : ''}${agent.online ? 'online' : 'offline'})`],
    ['Owner', agent.owner ?? 'nobody yet'],
    ['Serves', describeAudience(status)],
    ['Remote admin', describeRemoteAdmin(status)],
    ['Index', describeIndex(status.index)],
  ];
}

function warningsOf({ agent, status, account }: Report): string[] {
  if (!agent || !status) return [];
  const rivals = rivalClaims(agent.id, status, account?.rooms ?? []).map(({ room, roomName }) => {
    const remedy = `To end this one's claim: nano-share agent detach ${room}`;
    return `Two computers claim the room "${roomName}", and the other one serves it. ${remedy}`;
  });
  const readOnly = status.readOnly
    ? 'remote.yml is read-only, so admin commands cannot change it.'
    : undefined;
  return [agent.problem, status.settingsProblem, readOnly, ...rivals, ...status.index.notes].filter(
    (line) => line !== undefined,
  );
}

type NamedDrive = { path: string; problem?: string; rooms: { id: Id; name?: string; problem?: string }[] };

function drivesWithNames(drives: AgentStatus['drives'], account?: AccountView): NamedDrive[] {
  const nameOf = (room: Id): string | undefined => account?.rooms.find(({ id }) => id === room)?.name;
  return drives.map((drive) => ({
    ...drive,
    rooms: drive.rooms.map((room) => ({ ...room, name: nameOf(room.id) })),
  }));
}

function driveLines(drives: NamedDrive[]): string[] {
  const withProblem = (text: string, problem?: string): string => (problem ? `${text}: ${problem}` : text);
  return drives.flatMap(({ path, problem, rooms }) => [
    withProblem(path, problem),
    ...rooms.map((room) => withProblem(`  in the room ${room.name ?? room.id}`, room.problem)),
    ...(rooms.length === 0 ? ['  in no room'] : []),
  ]);
}
