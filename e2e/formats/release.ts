import { readdirSync, readFileSync } from 'node:fs';
import { cp, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { parseDocument } from 'yaml';
import { Agent } from '../../agent/agent.ts';
import { relaySettingsSchema } from '../../relay/config/relay-config.ts';
import { Relay } from '../../relay/relay.ts';
import type { Scratch } from '../support/scratch.ts';

const FIXTURES = path.join(import.meta.dirname, 'fixtures');

/** What a release's fixtures were written with. Later releases may add fields, but must keep these. */
export interface Facts {
  written: number;
  relayUrl: string;
  owner: { id: string; email: string; password: string; recoveryKey: string };
  member: string;
  agent: string;
  room: string;
  links: Record<'room' | 'folder' | 'file' | 'upload' | 'invitation', string>;
  linkPassword: string;
  passcode: string;
  licence: string;
  upload: { id: string; received: number };
}

export const releases = readdirSync(FIXTURES)
  .filter((name) => /^\d/.test(name))
  .map((version) => {
    const source = path.join(FIXTURES, version);
    const facts: Facts = JSON.parse(readFileSync(path.join(source, 'facts.json'), 'utf8'));
    return { version, source, facts };
  });

export type ReleaseCopy = Awaited<ReturnType<typeof copyRelease>>;

/** A working copy of a release's fixtures, whose agent finds the drive at its new place. */
export async function copyRelease(scratch: Scratch, source: string) {
  const folder = scratch.folder();
  await cp(source, folder, { recursive: true });
  const home = path.join(folder, 'home');
  const [drive, relayData, agentData] = [
    path.join(folder, 'drive'),
    path.join(home, 'relay'),
    path.join(home, 'agent/data'),
  ];
  const remoteFile = path.join(home, 'agent/remote.yml');
  const remote = parseDocument(await readFile(remoteFile, 'utf8'));
  remote.setIn(['drives', 0, 'path'], drive);
  await writeFile(remoteFile, remote.toString());

  async function startRelay(dataDir = relayData) {
    const settings = relaySettingsSchema.parse({ port: 0, log_level: 'error', licences: true });
    const config = { ...settings, dataDir };
    const relay = await Relay.start(config);
    scratch.defer(() => relay.stop());
    return { relay, url: relay.server.publicUrl };
  }

  async function startAgent(relayUrl?: string) {
    const place = { localFile: path.join(home, 'agent/local.yml'), dataDir: agentData };
    const agent = await Agent.start({ place, search: 'lunr', relayUrl });
    scratch.defer(() => agent.stop());
    return agent;
  }

  return { folder, home, drive, relayData, agentData, startRelay, startAgent };
}
