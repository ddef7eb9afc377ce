import { createHash } from 'node:crypto';
import { realpath } from 'node:fs/promises';
import { userInfo } from 'node:os';
import path from 'node:path';
import type { Command } from 'commander';
import { Terminal } from '../../agent/terminal/terminal.ts';
import { NanoError } from '../../common/errors.ts';
import { applyPlan, removePlan } from './apply.ts';
import { launchdPlan } from './launchd.ts';
import type { ServicePlan, ServiceSpec } from './plan.ts';
import { systemdPlan } from './systemd.ts';
import { taskSchedulerPlan } from './task-scheduler.ts';

type Part = 'agent' | 'relay';

interface Options {
  config?: string;
  user?: string;
  print?: boolean;
}

/** A service starts with a bare environment, and needs these to find Java and the relay. */
const INHERITED = /^(PATH|JAVA_HOME|NODE_EXTRA_CA_CERTS|(HTTPS?|ALL|NO)_PROXY|NANO_RELAY_\w+)$/i;

export async function install(part: Part, command: Command): Promise<void> {
  const terminal = new Terminal(command);
  const options = command.optsWithGlobals<Options>();
  const service = await plan(part, terminal, options);
  const { file, definition } = service;
  if (options.print) return terminal.print({ file, definition }, definition.trimEnd().split('\n'));
  for (const remark of await applyPlan(service)) terminal.note(remark);
  terminal.print({ file }, `The ${part} now starts with this computer. Its service is ${file}`);
}

export async function uninstall(part: Part, command: Command): Promise<void> {
  const terminal = new Terminal(command);
  const service = await plan(part, terminal, command.optsWithGlobals<Options>());
  await removePlan(service);
  terminal.print(
    { file: service.file },
    `Removed the ${part}'s service. Its data is still in ${terminal.home}`,
  );
}

async function plan(part: Part, terminal: Terminal, options: Options): Promise<ServicePlan> {
  const spec = await describe(part, terminal, options);
  if (spec.runAs && (process.platform !== 'linux' || spec.account.uid !== 0)) {
    throw new NanoError('invalid-input', '--user is for the superuser under systemd.');
  }
  if (process.platform === 'linux') return systemdPlan(spec, process.env.XDG_CONFIG_HOME);
  if (part === 'agent' && process.platform === 'darwin') return launchdPlan(spec);
  if (part === 'agent' && process.platform === 'win32') return taskSchedulerPlan(spec);
  throw new NanoError('unsupported', `The ${part} cannot install a service on ${process.platform}.`);
}

async function describe(
  part: Part,
  { home, hasOwnHome }: Terminal,
  { config, user }: Options,
): Promise<ServiceSpec> {
  if (user !== undefined && !/^[\w.-]+$/.test(user))
    throw new NanoError('invalid-input', `"${user}" is no user name.`);
  if (user && !hasOwnHome)
    throw new NanoError('invalid-input', `Give --home too: a folder that ${user} owns.`);
  const homeFlag = hasOwnHome ? ['--home', home] : [];
  const configFlag = config ? ['--config', path.resolve(config)] : [];
  // The one relay of a server keeps the plain name; agents are told apart by where their state is.
  const instance = part === 'agent' ? [...homeFlag, ...configFlag].join() : '';
  const suffix = instance && `-${createHash('sha256').update(instance).digest('hex').slice(0, 8)}`;
  const inherited = Object.entries(process.env).filter(([name, value]) => value && INHERITED.test(name));
  const { username, uid, homedir } = userInfo();
  return {
    name: `nano-share-${part}${suffix}`,
    description: `Nano ${part}`,
    command: [
      process.execPath,
      await realpath(process.argv[1] ?? ''),
      ...homeFlag,
      part,
      'run',
      ...configFlag,
    ],
    environment: Object.fromEntries(inherited) as Record<string, string>,
    account: { name: username, uid, home: homedir },
    runAs: user,
  };
}
