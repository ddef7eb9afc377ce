import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import net, { type AddressInfo } from 'node:net';
import path from 'node:path';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import type { Id } from '../../../common/encoding/schemas.ts';
import { newClient } from '../../../e2e/support/client.ts';
import { run, startCommand } from '../../../e2e/support/command.ts';
import type { Scratch } from '../../../e2e/support/scratch.ts';
import { type Link, type Shape, startLink } from './link.ts';

export const ACCOUNT = { email: 'bench@example.org', password: 'walnut ferry 93 gliding moss' };
const env = { NANO_EMAIL: ACCOUNT.email, NANO_PASSWORD: ACCOUNT.password };

export interface ProductOptions {
  /** The drive. Its room is named after it. */
  folder: string;
  search?: 'lunr' | 'solr';
  /** Puts a slow line between the agent and the relay. */
  agentLink?: Shape;
  /** `NANO_RELAY_…` variables. */
  relayEnv?: Record<string, string>;
}

/** The built relay and agent, each in a process of its own, with one account and one room. */
export interface Product {
  /** The home of relay and agent. The command is signed in there. */
  home: string;
  port: number;
  url: string;
  room: Id;
  roomName: string;
  agentLink?: Link;
  relayPid: number;
  agentPid: number;
}

export async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Runs the built command, and resolves to its output. */
export async function nano(home: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await run(home, args, { env });
  if (code !== 0) throw new Error(`nano-share ${args.join(' ')} failed: ${stderr}`);
  return stdout;
}

export async function startProduct(scratch: Scratch, options: ProductOptions): Promise<Product> {
  const { folder, search = 'lunr', relayEnv } = options;
  const home = scratch.folder();
  const agentPort = await freePort();
  const first = startCommand(scratch, home, ['up', folder, '--port', `${agentPort}`, '--search', 'lunr'], {
    env,
  });
  await first.waitFor(/Ready: /);
  await first.stop();

  // The agent keeps the address at which it was paired, so a slow line takes over that port.
  const port = options.agentLink ? await freePort() : agentPort;
  const agentLink = options.agentLink && (await startLink(scratch, port, options.agentLink, agentPort));
  const relay = startCommand(scratch, home, ['relay', 'run'], {
    env: { NANO_RELAY_PORT: `${port}`, NANO_RELAY_LOG_LEVEL: 'warn', ...relayEnv },
  });
  await relay.waitFor(/Ready: /);
  const agent = startCommand(scratch, home, ['agent', 'run', '--search', search]);
  await agent.waitFor(/Ready: /);
  const [{ id: room }] = JSON.parse(await nano(home, '--json', 'rooms')) as [{ id: Id }];
  const pids = { relayPid: relay.child.pid ?? 0, agentPid: agent.child.pid ?? 0 };
  return {
    home,
    port,
    url: `http://127.0.0.1:${port}/`,
    room,
    roomName: path.basename(folder),
    agentLink,
    ...pids,
  };
}

/** A new home in which the command is signed in, and reaches the relay at `url`. */
export async function signInTerminal(scratch: Scratch, url: string): Promise<string> {
  const home = scratch.folder();
  await nano(home, 'login', url);
  return home;
}

/** A peer client in this process. */
export async function signInClient(scratch: Scratch, url: string): Promise<PeerClient> {
  const client = newClient(scratch, url);
  await client.accounts.signIn(ACCOUNT);
  await client.connection.ready();
  return client;
}

/** The most memory that a process has had resident, in MB, or NaN once it has ended. It needs Linux. */
export function peakMegabytes(pid: number): number {
  try {
    return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024) / 1e6;
  } catch {
    return NaN;
  }
}

/** Resolves when the agent has indexed its drive, which would otherwise compete with the measurement. */
export async function indexed({ home }: Product): Promise<void> {
  for (;;) {
    const { index } = JSON.parse(await nano(home, '--json', 'status')) as { index: { pending: number } };
    if (index.pending === 0) return;
  }
}
