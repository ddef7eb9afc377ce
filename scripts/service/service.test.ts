import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { COMMAND, runJson } from '../../e2e/support/command.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { applyPlan, removePlan } from './apply.ts';
import { launchdPlan } from './launchd.ts';
import { systemdPlan } from './systemd.ts';
import { taskSchedulerPlan } from './task-scheduler.ts';

const scratch = new Scratch();
afterAll(() => scratch.dispose());

const spec = {
  name: 'nano-share-agent',
  description: 'Nano agent',
  command: ['/usr/bin/node', '/opt/nano', '--home', '/srv/100% "R&D" $HOME\\'],
  environment: { JAVA_HOME: '/opt/a b' },
  account: { name: 'ada', uid: 1000, home: '/home/ada' },
};

test('each service manager gets an awkward path as text', () => {
  expect(systemdPlan(spec).definition).toContain(String.raw`"--home" "/srv/100%% \"R&D\" $$HOME\\"`);
  expect(launchdPlan(spec).definition).toContain('<string>/srv/100% &#34;R&#38;D&#34; $HOME\\</string>');
  expect(taskSchedulerPlan({ ...spec, command: ['node', 'D:\\R&D\\'] }).definition).toContain(
    '&#34;D:\\R&#38;D\\\\&#34;',
  );
});

test('the superuser gets a system unit that can run as another user', () => {
  const { file, definition } = systemdPlan({
    ...spec,
    runAs: 'nano',
    account: { name: 'root', uid: 0, home: '/root' },
  });
  expect(file).toBe('/etc/systemd/system/nano-share-agent.service');
  expect(definition).toMatch(/User=nano\n[^]*WantedBy=multi-user.target/);
});

test('installing writes the unit and enables it; a failure or uninstalling leaves nothing', async () => {
  const folder = scratch.folder();
  const log = path.join(folder, 'log');
  const systemctl = (script: string) =>
    writeFileSync(path.join(folder, 'systemctl'), `#!/bin/sh\n${script}`, { mode: 0o755 });
  const before = process.env.PATH;
  process.env.PATH = folder;
  scratch.defer(() => (process.env.PATH = before));
  const plan = systemdPlan(spec, folder);

  systemctl('echo "Failed to connect to bus" >&2; exit 1');
  await expect(applyPlan(plan)).rejects.toThrow('Failed to connect to bus');
  expect(existsSync(plan.file)).toBe(false);

  systemctl(`echo "$@" >> '${log}'`);
  expect(await applyPlan(plan)).toEqual([expect.stringContaining('enable-linger ada')]);
  expect(readFileSync(plan.file, 'utf8')).toBe(plan.definition);
  await removePlan(plan);
  expect(readFileSync(log, 'utf8')).toMatch(
    /daemon-reload\n--user enable nano.*\n.*restart.*\n--user disable --now/,
  );
  await expect(removePlan(plan)).rejects.toMatchObject({ code: 'not-found' });
});

test('each home has a service of its own, which runs this installation', async () => {
  const print = (home: string) => runJson(home, ['agent', 'service', 'install', '--print']);
  const homes = [scratch.folder(), scratch.folder()];
  const [one, other] = await Promise.all(homes.map(print));
  expect(one.file).not.toBe(other.file);
  for (const word of [process.execPath, COMMAND, homes[0]]) expect(one.definition).toContain(word);
});
