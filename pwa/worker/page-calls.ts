import { NanoError } from '../../common/errors.ts';
import type { CallMessage } from '../bridge/messages.ts';
import type { Hosts } from './hosts.ts';
import { forPage, send } from './platform/global-scope.ts';

/** Runs the calls that pages make on the services of their scope. */
export class PageCalls {
  private readonly running = new Map<string, AbortController>();

  constructor(private readonly hosts: Hosts) {}

  async answer(page: Client, call: CallMessage): Promise<void> {
    const { id } = call;
    const controller = new AbortController();
    this.running.set(keyOf(page, id), controller);
    try {
      send(page, { type: 'result', id, value: await this.run(call, controller.signal) });
    } catch (error) {
      send(page, { type: 'failure', id, error: forPage(error) });
    } finally {
      this.running.delete(keyOf(page, id));
    }
  }

  abort(page: Client, id: number): void {
    this.running.get(keyOf(page, id))?.abort();
  }

  unknown(page: Client, ids: number[]): number[] {
    return ids.filter((id) => !this.running.has(keyOf(page, id)));
  }

  private async run(call: CallMessage, signal: AbortSignal): Promise<unknown> {
    const host = await this.hosts.get(call.scope);
    const services: Record<string, object | undefined> = host.services;
    const service = services[call.service];
    const method: unknown = service && Reflect.get(service, call.method);
    if (typeof method !== 'function') {
      throw new NanoError('version-mismatch', 'This page belongs to another version of Nano. Reload it.');
    }
    await host.wiped; // What the call stores must not be caught by the wipe.
    const value: unknown = await method.apply(service, call.abortable ? [...call.args, signal] : call.args);
    await host.wiped; // Signing out is not done until the storage is empty.
    return value;
  }
}

function keyOf(page: Client, id: number): string {
  return `${page.id} ${id}`;
}
