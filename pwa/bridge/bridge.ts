import mitt from 'mitt';
import type { Services } from '../worker/services.ts';
import { Calls } from './calls.ts';
import type { BridgeEvents, PageMessage, Scope, WorkerMessage } from './messages.ts';
import { takeControl } from './registration.ts';
import { currentScope } from './scope.ts';
import { forgetTickets, ticketOf } from './tickets.ts';

export type { BridgeEvents };

/** Browsers stop a worker that has had no event for 30 seconds. */
const IDLE_PING_MS = 10_000;
/** A ping is also how a page learns that its calls died with the worker. */
const BUSY_PING_MS = 1_000;

/** A service as pages see it: its methods, each answering later. */
type Remote<Service> = {
  [Name in keyof Service as Service[Name] extends (...args: never[]) => unknown ? Name : never]: Later<
    Service[Name]
  >;
};
type Later<Method> = Method extends (...args: never[]) => Promise<unknown>
  ? Method
  : Method extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Result>
    : never;

/** Returns the function that ends the subscription. */
type Subscribe = <Name extends keyof BridgeEvents>(
  name: Name,
  listener: (payload: BridgeEvents[Name]) => void,
) => () => void;

export type Nano = { [Name in keyof Services]: Remote<Services[Name]> } & { on: Subscribe };

/** Without a scope it concerns every one. */
type ScopedEvent = { scope?: Scope; payload?: unknown };

const events = mitt<Record<keyof BridgeEvents, ScopedEvent>>();
const calls = new Calls(post);
let started: Promise<void> | undefined;
let workerInstance: string | undefined;
let lastPing = 0;
let nextPing: ReturnType<typeof setTimeout> | undefined;

/** The services of this page's peer client, which lives in the service worker: `nano.rooms.list()`. */
export const nano: Nano = connectTo(currentScope);

/** For work that goes on when the page moves between the account and a guest's link. */
export function nanoFor(scope: Scope): Nano {
  return connectTo(() => scope);
}

/** Resolves when virtual URLs work. Calls on `nano` wait for it by themselves. */
export function startBridge(): Promise<void> {
  return (started ??= connect());
}

function connectTo(scope: () => Scope): Nano {
  const on: Subscribe = (name, listener) => {
    const filter = (event: ScopedEvent): void => {
      if ((event.scope ?? scope()) === scope()) listener(event.payload as never);
    };
    events.on(name, filter);
    return () => events.off(name, filter);
  };
  const call = async (service: string, method: string, ...args: unknown[]): Promise<unknown> => {
    await startBridge();
    return calls.make(scope(), service, method, args);
  };
  const remote = (service: string): unknown =>
    new Proxy({}, { get: (_, method: string) => call.bind(undefined, service, method) });
  return new Proxy({} as Nano, { get: (_, name: string) => (name === 'on' ? on : remote(name)) });
}

async function connect(): Promise<void> {
  await takeControl();
  navigator.serviceWorker.addEventListener('message', receive);
  navigator.serviceWorker.startMessages();
  events.on('session.ended', ({ scope }) => forgetTickets(scope));
  setInterval(() => {
    if (calls.open.length > 0 || performance.now() - lastPing >= 2 * IDLE_PING_MS) ping();
  }, BUSY_PING_MS);
  document.addEventListener('visibilitychange', ping);
  ping();
}

function ping(): void {
  lastPing = performance.now();
  post({ type: 'ping', scope: currentScope(), open: calls.open });
}

function post(message: PageMessage): void {
  navigator.serviceWorker.controller?.postMessage(message);
}

function receive({ data: message, ports }: MessageEvent<WorkerMessage>): void {
  switch (message.type) {
    case 'result':
      return calls.resolve(message.id, message.value);
    case 'failure':
      return calls.reject(message.id, message.error);
    case 'ticket':
      return ports[0]?.postMessage(ticketOf(message.id));
    case 'event':
      return events.emit(message.name, message);
    case 'pong': {
      const restarted = workerInstance !== undefined && workerInstance !== message.instance;
      workerInstance = message.instance;
      // In a hidden tab Chromium runs a repeating timer only once a minute, but not one that a message sets.
      clearTimeout(nextPing);
      nextPing = setTimeout(ping, IDLE_PING_MS);
      for (const id of message.lost) calls.lose(id);
      if (restarted) events.emit('worker.restarted', {});
    }
  }
}
