import { chmodSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { RemoteSettings } from '../../agent/config/remote-settings.ts';
import { deleteDriveOperation } from '../../common/agents/admin-operations.ts';
import { startUnpairedAgent } from '../support/agent.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { found, indexed, indexStatus } from './support/searching.ts';
import { writeFiles } from '../support/write-files.ts';

const scratch = new Scratch();
let stack: Stack;
const configure = (changes: Partial<RemoteSettings>) =>
  stack.agent.agent.config.updateRemote((draft) => Object.assign(draft, changes));
const eventually = (query: string) => expect.poll(() => found(stack, query));

const SLOW = { indexer_minimum_delay_between_path_sync: 5 };
const FAST = { indexer_minimum_delay_between_path_sync: 0 };

async function restartAfter(change: () => void) {
  await stack.agent.stop();
  change();
  await stack.agent.start();
  await expect.poll(async () => (await stack.owner.client.rooms.get(stack.room)).agent?.online).toBe(true);
}

beforeAll(async () => {
  const folder = path.join(scratch.folder(), 'drive');
  writeFiles(folder, {
    'de.txt': 'Die Häuser',
    'app.js': 'jackdaw',
    'look.css': 'jackdaw',
    'long.md': 'kestrel, and at last a linnet',
  });
  stack = await startStack(scratch, { folder, remote: { indexed_languages: ['en'] } });
  await indexed(stack, { files: 4 });
});
afterAll(() => scratch.dispose());

test('indexed_languages: a change rebuilds the index', async () => {
  expect(await found(stack, 'Haus')).toEqual([]);
  await configure({ indexed_languages: ['en', 'de'] });
  await eventually('Haus').toEqual(['de.txt']);
});

test('indexer_ignored_mimes and indexer_extract_text_limit say what is read', async () => {
  expect(await found(stack, 'jackdaw linnet')).toEqual(['long.md']);
  expect(await found(stack, 'app look')).toEqual(['app.js', 'look.css']);
  await configure({ indexer_ignored_mimes: ['text/css', 'text/plain'], indexer_extract_text_limit: 12 });
  await eventually('jackdaw linnet Haus').toEqual(['app.js']);
  expect(await stack.owner.client.search.textOf(stack.room, 'long.md')).toMatchObject({
    text: 'kestrel, and',
    cut: true,
  });
  await configure({ indexer_ignored_mimes: [], indexer_extract_text_limit: 1000 });
  await eventually('jackdaw linnet Haus').toHaveLength(4);
});

test('indexer_reserved_space: indexing waits and says so, while old hits still go', async () => {
  await configure({ indexer_reserved_space: 1e12 });
  rmSync(path.join(stack.folder, 'look.css'));
  writeFiles(stack.folder, { 'waits.txt': 'jackdaw' });
  await expect.poll(async () => (await indexStatus(stack)).notes.join()).toContain('waits for disk space');
  await eventually('jackdaw').toEqual(['app.js']);
  expect((await indexStatus(stack)).pending).toBeGreaterThan(0);
  await configure({ indexer_reserved_space: 0 });
  await eventually('jackdaw').toEqual(['app.js', 'waits.txt']);
});

test('indexer_minimum_delay_between_path_sync slows reading; names come first; a restart reads only what is left', async () => {
  await configure(SLOW);
  const names = Array.from({ length: 30 }, (_, number) => `slow/magpie-${number}.txt`);
  await restartAfter(() =>
    writeFiles(stack.folder, Object.fromEntries(names.map((name) => [name, 'nuthatch']))),
  );
  await eventually('magpie').toHaveLength(names.length);
  await eventually('nuthatch').not.toHaveLength(0);
  expect((await found(stack, 'nuthatch')).length).toBeLessThan(names.length);
  await configure(FAST);
  await eventually('nuthatch').toHaveLength(names.length);

  // Reading them all again, at five seconds each, would outlast the test.
  await configure(SLOW);
  await restartAfter(() => writeFiles(stack.folder, { 'waits.txt': 'osprey' }));
  await indexed(stack, { files: 34 });
  expect(await found(stack, 'osprey')).toEqual(['waits.txt']);
  await configure(FAST);
});

test('indexer_force_sync_on_startup: false leaves changes to the next scan, which indexer_sync_interval sets', async () => {
  await configure({ indexer_force_sync_on_startup: false });
  await indexed(stack);
  await restartAfter(() => writeFiles(stack.folder, { 'unseen.txt': 'petrel' }));
  await indexed(stack);
  expect(await found(stack, 'petrel')).toEqual([]);

  await configure({ indexer_sync_interval: 1 / 3600 });
  await eventually('petrel').toEqual(['unseen.txt']);
});

test('indexer_remove_lost_count: an unreachable file leaves after that many scans, and returns with its disk', async () => {
  await configure({ indexer_sync_interval: 0.2 / 3600, indexer_remove_lost_count: 2 });
  renameSync(stack.folder, `${stack.folder}-away`);
  await eventually('petrel').toEqual([]);
  renameSync(`${stack.folder}-away`, stack.folder);
  await eventually('petrel').toEqual(['unseen.txt']);
  await configure({ indexer_sync_interval: 4 });
});

test('a deleted drive leaves the index', async () => {
  await stack.agent.run(deleteDriveOperation, { path: stack.folder });
  await indexed(stack, { files: 0 });
});

test('a drive around the agent’s own data does not have the index index itself', async () => {
  const folder = scratch.folder();
  writeFiles(folder, { 'a.txt': 'quail' });
  const local = { restrict_sensitive_path_access: false, data_dir: path.join(folder, 'data') };
  const { agent } = await startUnpairedAgent(scratch, { local, remote: { drives: [{ path: folder }] } });
  await expect.poll(() => agent.search.status()).toMatchObject({ files: 1, pending: 0 });
});

test('without Java, status says what it would add, and --search solr fails with the reason', async () => {
  const { agent } = await startUnpairedAgent(scratch, {
    search: 'solr',
    local: { java_dir: scratch.folder() },
  });
  await expect(agent.search.ready()).rejects.toThrow(/Java 17 or later was not found in java_dir/);
  expect(await agent.search.status()).toMatchObject({
    engine: 'lunr',
    notes: [expect.stringContaining('older Office files')],
  });
});

test.skipIf(process.platform === 'win32')('java_dir: a Java that is too old is named', async () => {
  const javaDir = scratch.folder();
  mkdirSync(path.join(javaDir, 'bin'));
  writeFiles(javaDir, { 'bin/java': '#!/bin/sh\necho \'java version "1.8.0_401"\' >&2\n' });
  chmodSync(path.join(javaDir, 'bin/java'), 0o755);
  const { agent } = await startUnpairedAgent(scratch, { search: 'solr', local: { java_dir: javaDir } });
  await expect(agent.search.ready()).rejects.toThrow(/Java 17 or later is needed, and .* is Java 8/);
});
