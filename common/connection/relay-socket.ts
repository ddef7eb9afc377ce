import { deferred } from '../async/deferred.ts';
import { fromPlainError, NanoError } from '../errors.ts';
import type { Handlers } from '../rpc/handlers.ts';
import { RpcPeer } from '../rpc/rpc-peer.ts';
import { PRODUCT_VERSION, PROTOCOL_VERSION } from '../version.ts';
import {
  goodbyeNotice,
  type Hello,
  helloNotice,
  MAX_FRAME_BYTES,
  MAX_OPEN_CALLS,
  pingCall,
  SOCKET_PATH,
} from './messages.ts';
import type { Socket, Transport } from './transport.ts';

const PING_INTERVAL_MS = 20_000;

export interface RelayCallContext {
  signal: AbortSignal;
}

/** One socket to the relay, from its opening to its end. `RelayConnection` replaces it when it ends. */
export class RelaySocket {
  readonly rpc: RpcPeer<RelayCallContext>;
  private readonly greeting = deferred<Hello>();
  private readonly ending = deferred<NanoError>();
  private readonly socket: Socket;
  private readonly pulse: ReturnType<typeof setInterval>;
  private readonly stopListening: (() => void)[];
  private silentIntervals = 0;

  constructor(
    private readonly transport: Transport,
    handlers: Handlers<RelayCallContext>,
    report: (error: unknown) => void,
  ) {
    this.rpc = new RpcPeer({
      send: (frame) => this.socket.send(frame),
      handlers,
      context: (signal) => ({ signal }),
      report,
      maxFrameBytes: MAX_FRAME_BYTES,
      maxOpenCalls: MAX_OPEN_CALLS * 16, // An agent answers many clients on one socket.
    });
    this.stopListening = [
      handlers.on(helloNotice, (hello) => this.greet(hello)),
      handlers.on(goodbyeNotice, (error) => this.close(fromPlainError(error))),
    ];
    this.socket = transport.openSocket(SOCKET_PATH, {
      message: (bytes) => this.receive(bytes),
      closed: (error) => this.close(error instanceof NanoError ? error : this.unreachable(error)),
    });
    this.pulse = setInterval(() => this.checkPulse(), PING_INTERVAL_MS);
  }

  get hello(): Promise<Hello> {
    return this.greeting.promise;
  }

  /** Resolves to the reason. */
  get ended(): Promise<NanoError> {
    return this.ending.promise;
  }

  close(reason: NanoError = this.unreachable()): void {
    if (this.stopListening.length === 0) return;
    for (const stop of this.stopListening.splice(0)) stop();
    clearInterval(this.pulse);
    this.rpc.close(reason);
    this.greeting.reject(reason);
    this.ending.resolve(reason);
    this.socket.close();
  }

  private receive(bytes: Uint8Array): void {
    this.silentIntervals = 0;
    try {
      this.rpc.receive(bytes);
    } catch (error) {
      this.close(this.unreachable(error));
    }
  }

  private greet(hello: Hello): void {
    if (hello.protocols.includes(PROTOCOL_VERSION)) return this.greeting.resolve(hello);
    const older = hello.protocols.every((protocol) => protocol < PROTOCOL_VERSION)
      ? 'the relay'
      : 'Nano here';
    const versions = `The relay runs Nano ${hello.productVersion} and this is Nano ${PRODUCT_VERSION}`;
    this.close(
      new NanoError('version-mismatch', `${versions}, which cannot work together. Update ${older}.`),
    );
  }

  // After sleep or a change of network, a dead socket can look open for many minutes.
  private checkPulse(): void {
    if (++this.silentIntervals > 2) return this.close();
    this.hello.then(() => this.rpc.call(pingCall, {})).catch(() => undefined);
  }

  private unreachable(cause?: unknown): NanoError {
    return new NanoError('relay-offline', `Cannot reach the relay at ${this.transport.relayUrl}.`, { cause });
  }
}
