import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import path from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { randomId } from '../../common/crypto/suite.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { Config } from './config.ts';
import { localSettingsSchema } from './local-settings.ts';
import { remoteSettingsSchema } from './remote-settings.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

const [ROOM, OTHER_ROOM, BLOCK] = [randomId(), randomId(), randomId()];
const LOCAL_KEYS = Object.keys(localSettingsSchema.shape);
const REMOTE_KEYS = Object.keys(remoteSettingsSchema('').shape);

async function load(files: { local?: string; remote?: string } = {}) {
  const folder = scratch.folder();
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, `${name}.yml`), text);
  const config = await Config.load({
    localFile: path.join(folder, 'local.yml'),
    dataDir: path.join(folder, 'data'),
  });
  scratch.defer(() => config.close());
  return { config, folder, remoteText: () => readFileSync(config.remoteFile, 'utf8') };
}

test('the first start makes both files, and the defaults hold', async () => {
  const { config, folder } = await load();
  expect(readFileSync(path.join(folder, 'local.yml'), 'utf8')).toContain('remote_admin_policy');
  expect(config.local).toMatchObject({
    remote_admin_policy: 'restrict',
    localhost_network_security: 'ec',
    path_unicode_normalization: 'default',
    restrict_sensitive_path_access: true,
    pid_dir: path.join(folder, 'data/pid'),
    solr_data_dir: path.join(folder, 'data/solr/data'),
    tika_logs_dir: path.join(folder, 'data/tika/logs'),
  });
  expect(config.remote).toMatchObject({
    name: hostname(),
    drives: [],
    deny_anonymous: false,
    require_explicit_peer_trust: false,
    indexed_languages: expect.arrayContaining(['en']),
    indexer_sync_interval: 4,
    indexer_remove_lost_count: 3,
    indexer_force_sync_on_startup: true,
    indexer_minimum_delay_between_path_sync: 0,
    indexer_reserved_space: 3000,
    indexer_extract_text_limit: 1_500_000,
    remote_files_restriction: true,
    server_process_number: 1,
  });
});

test('folders may start with ~, end in a slash, or be relative to the one above them', async () => {
  const local =
    'config_dir: conf/\ndata_dir: ~/state/\npid_dir: run\nsolr_dir: /opt/s/\nsolr_logs_dir: l\njava_dir: "~"\n';
  const { config, folder } = await load({ local });
  expect(config.remoteFile).toBe(path.join(folder, 'conf/remote.yml'));
  expect(config.local).toMatchObject({
    data_dir: path.join(homedir(), 'state'),
    pid_dir: path.join(homedir(), 'state/run'),
    solr_logs_dir: '/opt/s/l',
    java_dir: homedir(),
  });
  expect(readFileSync(path.join(folder, 'local.yml'), 'utf8')).toBe(local);
});

test.each([
  ['indexed_languages: [DE, xx, en-GB]', { indexed_languages: ['en', 'de'] }],
  ['indexed_languages: all', { indexed_languages: ['en', 'de', 'hu'] }],
  ['indexed_languages: hu, no', { indexed_languages: ['hu'] }],
  ['indexer_minimum_delay_between_path_sync: 60', { indexer_minimum_delay_between_path_sync: 5 }],
  ['name: 2026', { name: '2026' }],
  ['drives:\n  - path: ~/Docs/', { drives: [{ path: path.join(homedir(), 'Docs'), rooms: [] }] }],
])('%j is understood', async (remote, expected) => {
  expect((await load({ remote })).config.remote).toMatchObject(expected);
});

test.each([...LOCAL_KEYS.map((key) => ['local', key]), ...REMOTE_KEYS.map((key) => ['remote', key])])(
  'a wrong value in %s.yml for %s names the file, the line and the key',
  async (file, key) => {
    await expect(load({ [file]: `# one\n\n${key}: [[1]]\n` })).rejects.toThrow(
      new RegExp(`${file}\\.yml, line 3: .*${key}.* must `),
    );
  },
);

test.each([
  ['admin_password: 135790', /line 1: admin_password must be a hash, never plain text\. [^\d]*$/],
  ['admin_password: "135790"', /line 1: admin_password must be a hash/],
  ['drives:\n  - path: /a\n  - path: /a/', /line 3: drives.path must name each folder once/],
  [
    `drives:\n  - path: /a\n    rooms: [${ROOM}]\n  - path: /b\n    rooms: [${ROOM}]`,
    /line 5: .*no other drive/,
  ],
  ['drives:\n  - path: /a\n    rooms:\n      - Studio', /line 4: .*must be an id/],
  [`room_blocks:\n  Studio: [${BLOCK}]`, /line 2: room_blocks.* must map room ids/],
])('%j is refused', async (remote, message) => {
  await expect(load({ remote })).rejects.toThrow(message);
});

test('changes keep comments, and what they do not touch stays as it was written', async () => {
  const written =
    `# Top\nname: Old # the name\ndrives:\n  # Photos\n  - path: ~/Photos/ # big\n` +
    `    rooms:\n      - ${ROOM} # family\n  - path: /gone\n# End\n`;
  const { config, remoteText } = await load({ remote: written });
  await Promise.all([
    config.updateRemote((draft) => void (draft.name = 'no: #1')),
    config.updateRemote(({ drives }) => void drives[0]!.rooms.push(OTHER_ROOM)),
    config.updateRemote(({ drives }) => void drives.splice(1, 1, { path: '/new ', rooms: [] })),
    config.updateRemote((draft) => void (draft.room_blocks[ROOM] = [BLOCK])),
  ]);
  for (const kept of ['# Top', '# the name', '# Photos', '~/Photos/ # big', `${ROOM} # family`, '# End']) {
    expect(remoteText()).toContain(kept);
  }
  expect((await load({ remote: remoteText() })).config.remote).toEqual(config.remote);
  expect(config.remote).toMatchObject({
    name: 'no: #1',
    drives: [{ rooms: [ROOM, OTHER_ROOM] }, { path: '/new ' }],
    room_blocks: { [ROOM]: [BLOCK] },
  });
});

test.each([
  '',
  '# only a comment\n',
  'drives:\nroom_blocks:\n',
  'drives: []\nroom_blocks: {}\n',
  'drives:\n  - path: /a\n    rooms:\n',
])('a drive can be added to %j', async (remote) => {
  const { config, remoteText } = await load({ remote });
  const change = { drives: [{ path: '/a', rooms: [ROOM] }], room_blocks: { [ROOM]: [BLOCK] } };
  await config.updateRemote((draft) => void Object.assign(draft, change));
  expect(config.remote).toMatchObject(change);
  expect(remoteText().includes('# only')).toBe(remote.includes('# only'));
});

test('an edit by hand takes effect, and a wrong one leaves the earlier settings in force', async () => {
  const { config } = await load({ remote: 'name: A\n' });
  config.watch();
  const keepWriting = (text: string) => () => {
    writeFileSync(config.remoteFile, text);
    return config;
  };
  await expect.poll(keepWriting('name: B\n')).toMatchObject({ remote: { name: 'B' } });
  await expect.poll(keepWriting('name: C\noops: 1\n')).toMatchObject({ problem: { code: 'invalid-config' } });
  expect(config.remote.name).toBe('B');
  await expect(config.updateRemote((draft) => void (draft.name = 'D'))).rejects.toThrow('line 2');
});

test('a read-only remote.yml refuses a change', async () => {
  const { config, remoteText } = await load({ remote: 'name: A\n' });
  chmodSync(config.remoteFile, 0o444);
  await expect(config.updateRemote((draft) => void (draft.name = 'B'))).rejects.toMatchObject({
    code: 'read-only',
  });
  expect([config.remote.name, remoteText()]).toEqual(['A', 'name: A\n']);
});

test('the reference describes every key', () => {
  const reference = readFileSync(path.join(import.meta.dirname, '../../docs/configuration/agent.md'), 'utf8');
  for (const key of [...LOCAL_KEYS, ...REMOTE_KEYS]) expect(reference).toContain(`\`${key}`);
});
