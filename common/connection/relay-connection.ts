import mitt, { type Emitter } from 'mitt';
import { type Deferred, deferred } from '../async/deferred.ts';
import { backoffDelay, isTransient } from '../async/retry.ts';
import { sleep } from '../async/sleep.ts';
import { hasCode, NanoError, type PlainError, toPlainError } from '../errors.ts';
import type { Call, Notice } from '../rpc/call.ts';
import { Handlers } from '../rpc/handlers.ts';
import type { CallOptions, RpcPeer } from '../rpc/rpc-peer.ts';
import type { Hello } from './messages.ts';
import { type RelayCallContext, RelaySocket } from './relay-socket.ts';
import type { HttpRequest, HttpResponse, Transport } from './transport.ts';

/** `offline` keeps trying. `stopped` does not: nobody is signed in, or the relay refused for good. */
export interface ConnectionState {
  status: 'stopped' | 'connecting' | 'online' | 'offline';
  error?: PlainError;
}

/** Proves a principal to the relay on a fresh socket. */
export type Authenticate = (rpc: Pick<RpcPeer, 'call'>, hello: Hello) => Promise<void>;

interface Established {
  socket: RelaySocket;
  hello: Hello;
}

/** The signed-in connection of a client or an agent. It reconnects by itself. */
export class RelayConnection {
  /** Calls and notices from the relay. They outlive each socket. */
  readonly handlers = new Handlers<RelayCallContext>();
  /** `online` fires after every sign-in: the time to subscribe again and catch up. */
  readonly events: Emitter<{ state: ConnectionState; online: Hello }> = mitt();
  state: ConnectionState = { status: 'stopped' };
  private attempt: Deferred<Established> = deferred();
  private running?: AbortController;
  private socket?: RelaySocket;
  private wakeUp?: AbortController;

  constructor(
    readonly transport: Transport,
    private readonly report: (error: unknown) => void,
  ) {
    this.attempt.reject(notSignedIn());
  }

  start(authenticate: Authenticate): void {
    if (this.running) this.stop();
    this.running = new AbortController();
    this.setState({ status: 'connecting' });
    this.keepConnected(authenticate, this.running.signal).catch(this.report);
  }

  stop(reason?: NanoError): void {
    const error = reason ?? notSignedIn();
    this.running?.abort();
    this.running = undefined;
    this.wakeUp?.abort();
    this.socket?.close(error);
    this.fail(error);
    this.setState({ status: 'stopped', error: reason && toPlainError(reason) });
  }

  /** Waits for an attempt that is under way, and makes one at once if offline. Fails if that attempt does. */
  async ready(): Promise<Hello> {
    return (await this.established()).hello;
  }

  async call<Params, Result>(
    call: Call<Params, Result>,
    params: NoInfer<Params>,
    options?: CallOptions,
  ): Promise<Result> {
    return (await this.established()).socket.rpc.call(call, params, options);
  }

  /** Dropped while offline. */
  notify<Payload>(notice: Notice<Payload>, payload: NoInfer<Payload>): void {
    if (this.state.status === 'online') this.socket?.rpc.notify(notice, payload);
  }

  /** An HTTP request for bulk data, as this connection's principal. */
  async request(path: string, request: HttpRequest): Promise<HttpResponse> {
    const { bearer } = await this.ready();
    const headers = { ...request.headers, authorization: `Bearer ${bearer}` };
    return this.transport.request(path, { ...request, headers });
  }

  private established(): Promise<Established> {
    if (this.wakeUp && this.running) {
      this.attempt = deferred();
      this.wakeUp.abort();
      this.wakeUp = undefined;
    }
    return this.attempt.promise;
  }

  private async keepConnected(authenticate: Authenticate, stopped: AbortSignal): Promise<void> {
    this.attempt = deferred();
    this.wakeUp = undefined;
    for (let failures = 0; !stopped.aborted; failures++) {
      const error = await this.connectOnce(authenticate, stopped, () => (failures = 0));
      if (stopped.aborted) return;
      if (!mayPass(error)) return this.stop(error);
      this.fail(error);
      const wakeUp = (this.wakeUp = new AbortController());
      this.setState({ status: 'offline', error: toPlainError(error) });
      await sleep(backoffDelay(failures), wakeUp.signal).catch(() => undefined);
      if (!stopped.aborted) void this.established();
    }
  }

  /** Resolves, when the socket has ended, to the reason. */
  private async connectOnce(
    authenticate: Authenticate,
    stopped: AbortSignal,
    onOnline: () => void,
  ): Promise<NanoError> {
    const socket = (this.socket = new RelaySocket(this.transport, this.handlers, this.report));
    try {
      const hello = await socket.hello;
      await authenticate(socket.rpc, hello);
      if (stopped.aborted) return await socket.ended;
      onOnline();
      this.attempt.resolve({ socket, hello });
      this.setState({ status: 'online' });
      this.events.emit('online', hello);
    } catch (error) {
      if (!(error instanceof NanoError)) this.report(error);
      socket.close(error instanceof NanoError ? error : undefined);
    }
    return socket.ended;
  }

  private fail(error: NanoError): void {
    this.attempt.reject(error);
    this.attempt = deferred();
    this.attempt.reject(error);
  }

  private setState(state: ConnectionState): void {
    if (state.status === this.state.status && state.error?.message === this.state.error?.message) return;
    this.state = state;
    this.events.emit('state', state);
  }
}

/** Refusals that the relay's operator, or time, may lift without anything changing here. */
function mayPass(error: NanoError): boolean {
  return (
    isTransient(error) ||
    hasCode(error, 'internal', 'disk-full', 'rate-limited', 'limit-exceeded', 'licence-required', 'suspended')
  );
}

function notSignedIn(): NanoError {
  return new NanoError('not-signed-in', 'You are not signed in.');
}
