import { counted } from '../wording/amounts.ts';
import type { AgentStatus } from './admin-operations.ts';

const ENGINES: Record<string, string> = { solr: 'Solr', lunr: 'Lunr' };
const PLATFORMS: Record<string, string> = { linux: 'Linux', darwin: 'macOS', win32: 'Windows' };

export function describeIndex({ engine, files, pending }: AgentStatus['index']): string {
  const progress = pending > 0 ? `${pending.toLocaleString('en')} still to read` : 'up to date';
  return `${counted(files, 'file')}, ${progress} (${ENGINES[engine] ?? engine})`;
}

export function describeRemoteAdmin({ policy, passcode }: Pick<AgentStatus, 'policy' | 'passcode'>): string {
  if (policy === 'allow') return 'Allowed without a passcode';
  if (policy === 'deny') return 'Only from its own terminal';
  const states = {
    none: 'Closed until a passcode is set',
    set: 'Needs the passcode',
    locked: 'Locked by wrong passcodes',
  };
  return states[passcode];
}

export function describeAudience({ denyAnonymous, requireExplicitPeerTrust }: AgentStatus): string {
  if (requireExplicitPeerTrust) return 'Verified people only, no links';
  return denyAnonymous ? 'Members only, no links' : 'Members, and guests with a link';
}

/** The last part of a path on any system. */
export function folderName(path: string): string {
  return path.split(path.startsWith('/') ? '/' : /[\\/]/).findLast(Boolean) ?? path;
}

export function describePlatform(platform = ''): string {
  return PLATFORMS[platform] ?? platform;
}
