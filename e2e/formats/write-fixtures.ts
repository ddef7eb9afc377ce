// Writes what this version stores and sends into fixtures/VERSION, for releases.test.ts of every later one.
import { cp, mkdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import glob from 'fast-glob';
import { stringify } from 'yaml';
import { openTerminalClient } from '../../agent/terminal/terminal-client.ts';
import { relayInfoCall } from '../../common/accounts/entry-messages.ts';
import type { RelayInfo } from '../../common/accounts/schemas.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { PRODUCT_VERSION } from '../../common/version.ts';
import { backUp } from '../../relay/backup/back-up.ts';
import { settingsFileOf } from '../../relay/config/load-config.ts';
import { shownTexts } from '../support/chat.ts';
import { Scratch } from '../support/scratch.ts';
import { cutUpload } from './cut-upload.ts';
import { recorded } from './recorder.ts';
import { RELAY_SETTINGS } from './relay-settings.ts';
import type { Facts } from './release.ts';
import { LINK_PASSWORD, PASSCODE, playScenario, type Scenario } from './scenario.ts';

/** Locks, logs and caches, which no version needs from an earlier one. */
const DISPOSABLE = ['**/{LOCK,LOG,LOG.old}', 'home/agent/data/{logs,pid}', 'home/relay/{cache,outbox}'];

const target = path.join(import.meta.dirname, 'fixtures', PRODUCT_VERSION);
const home = path.join(target, 'home');
const scratch = new Scratch();

async function signInTerminal({ relay, owner, room }: Scenario) {
  const { client, close } = await openTerminalClient(home, relay.url);
  client.platform.deviceName = 'Terminal';
  await client.accounts.signIn(owner);
  await client.trust.known();
  await shownTexts(client, { kind: 'room', id: room });
  await close();
}

async function writeFacts(scenario: Scenario, upload: Facts['upload']) {
  const { relay, owner, member, agent, room, folder, links, recoveryKey, licence } = scenario;
  const { email, password } = owner;
  const facts = {
    ...{ written: Date.now(), relayUrl: relay.url, drivePath: folder },
    ...{ owner: { id: owner.id, email, password, recoveryKey }, member: member.id, agent: agent.id, room },
    ...{ links, linkPassword: LINK_PASSWORD, passcode: PASSCODE, licence, upload },
  };
  await writeFile(path.join(target, 'facts.json'), `${JSON.stringify(facts, undefined, 2)}\n`);
}

try {
  await rm(target, { recursive: true, force: true });
  // The agent's state holds the drive's path, so it gets one that says nothing about this computer.
  const folder = path.join(tmpdir(), 'nano-fixture-drive');
  await mkdir(folder);
  scratch.defer(() => rm(folder, { recursive: true }));
  const scenario = await recorded(async () => {
    const played = await playScenario(scratch, folder);
    await signInTerminal(played);
    return played;
  });
  const { relay, agent, owner, member, guest, recording } = scenario;

  await writeFacts(scenario, await cutUpload(owner.client, scenario.room));
  for (const { result } of recording.messages.filter(({ name }) => name === relayInfoCall.name)) {
    (result as RelayInfo).outbox = '/srv/nano/relay/outbox'; // In place of this computer's path.
  }
  await writeFile(path.join(target, 'messages.cbor'), encode(recording));
  await backUp(relay.relay, path.join(target, 'relay-backup.gz'));
  await agent.stop();
  for (const client of [owner.client, member.client, guest]) client.close();
  await relay.stop();
  await cp(relay.config.dataDir, path.join(home, 'relay'), { recursive: true });
  await writeFile(settingsFileOf(path.join(home, 'relay')), stringify(RELAY_SETTINGS));
  await cp(path.join(agent.home, 'agent'), path.join(home, 'agent'), { recursive: true });
  await cp(folder, path.join(target, 'drive'), { recursive: true });
  for (const file of await glob(DISPOSABLE, { cwd: target, onlyFiles: false, absolute: true })) {
    await rm(file, { recursive: true });
  }
  console.log(`Wrote ${target}`);
} finally {
  await scratch.dispose();
}
