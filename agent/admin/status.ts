import type { AgentStatus, DriveStatus } from '../../common/agents/admin-operations.ts';
import { verifiedDigest } from '../../common/agents/verified-list.ts';
import { messageOf } from '../../common/errors.ts';
import { PRODUCT_VERSION } from '../../common/version.ts';
import type { Agent } from '../agent.ts';
import type { DriveSettings } from '../config/remote-settings.ts';
import { isReadOnly } from '../config/settings-file.ts';
import { sensitivePathRefusal } from '../policy/sensitive-paths.ts';

export async function statusOf(agent: Agent): Promise<AgentStatus> {
  const { config, policy } = agent;
  const { remote } = config;
  const { engine, files, pending, notes } = await agent.search.status();
  const passcode = (await policy.passcodes.isLocked()) ? 'locked' : 'set';
  return {
    name: remote.name,
    version: PRODUCT_VERSION,
    platform: process.platform,
    started: agent.started,
    policy: config.local.remote_admin_policy,
    passcode: remote.admin_password ? passcode : 'none',
    denyAnonymous: remote.deny_anonymous,
    requireExplicitPeerTrust: remote.require_explicit_peer_trust,
    verified: { serial: policy.verified.serial, digest: verifiedDigest(policy.verified.people) },
    readOnly: await isReadOnly(config.remoteFile),
    settingsProblem: config.problem ? messageOf(config.problem) : undefined,
    index: { engine, files, pending, notes },
    drives: await Promise.all(remote.drives.map((drive) => driveStatus(agent, drive))),
  };
}

async function driveStatus(agent: Agent, { path, rooms }: DriveSettings): Promise<DriveStatus> {
  const drive = agent.drives.all().find((candidate) => candidate.path === path);
  const unreachable = (await drive?.reachable())
    ? undefined
    : 'The folder cannot be reached. Is its disk connected?';
  return {
    path,
    problem: sensitivePathRefusal(agent.config, path) ?? unreachable,
    rooms: await Promise.all(
      rooms.map(async (id) => ({ id, problem: (await agent.rooms.status(id)).reason })),
    ),
  };
}
