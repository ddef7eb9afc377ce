import type { ParameterizedContext } from 'koa';
import type { WebSocket } from 'ws';
import { goodbyeNotice, MAX_FRAME_BYTES, MAX_OPEN_CALLS } from '../../common/connection/messages.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import { randomId, randomSecret } from '../../common/crypto/suite.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError, toPlainError } from '../../common/errors.ts';
import type { Handlers } from '../../common/rpc/handlers.ts';
import { RpcPeer } from '../../common/rpc/rpc-peer.ts';

/** A peer that lets this much pile up is dropped, so that it cannot fill the relay's memory. */
const MAX_UNSENT_BYTES = 32 * 1024 * 1024;
/** Signing in takes one small message. */
const MAX_STRANGERS_MESSAGES = 16;
const MAX_STRANGERS_BYTES = 64 * 1024;
const GOODBYE_MS = 1_000;

export interface PeerContext {
  peer: Peer;
  /** Fires when the call is cancelled or the socket ends. */
  signal: AbortSignal;
}

/** One socket, and who has signed in on it. */
export class Peer {
  readonly id: Id = randomId();
  readonly bearer: Id = randomId();
  readonly challenge: Uint8Array = randomSecret();
  readonly rpc: RpcPeer<PeerContext>;
  principal?: Principal;
  private readonly asStranger = { messages: 0, bytes: 0 };
  private readonly lifetime = new AbortController();

  /** `request` is the HTTP request that opened the socket, with its address and cookies. */
  constructor(
    private readonly socket: WebSocket,
    readonly request: ParameterizedContext,
    handlers: Handlers<PeerContext>,
    report: (error: unknown) => void,
  ) {
    this.rpc = new RpcPeer({
      send: (frame) => this.send(frame),
      handlers,
      context: (signal) => ({ peer: this, signal }),
      report,
      maxFrameBytes: MAX_FRAME_BYTES,
      maxOpenCalls: MAX_OPEN_CALLS,
    });
    socket.on('message', (data: Buffer) => this.receive(data));
    socket.on('error', () => this.end());
    socket.on('close', () => this.end());
  }

  get closed(): AbortSignal {
    return this.lifetime.signal;
  }

  /** The principal, which must be of one of these kinds if any are given. */
  require(...kinds: Principal['kind'][]): Principal {
    if (!this.principal) throw new NanoError('not-signed-in', 'You are not signed in.');
    if (kinds.length > 0 && !kinds.includes(this.principal.kind)) {
      throw new NanoError('not-permitted', `This needs a signed-in ${kinds.join(' or ')}.`);
    }
    return this.principal;
  }

  close(reason: NanoError): void {
    this.rpc.notify(goodbyeNotice, toPlainError(reason));
    this.socket.close();
    setTimeout(() => this.socket.terminate(), GOODBYE_MS).unref();
    this.end();
  }

  private send(frame: Uint8Array): void {
    if (this.socket.bufferedAmount > MAX_UNSENT_BYTES) this.socket.terminate();
    else this.socket.send(frame);
  }

  private receive(data: Buffer): void {
    if (this.closed.aborted) return;
    try {
      if (!this.principal) this.countAsStranger(data);
      this.rpc.receive(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    } catch (error) {
      this.close(error instanceof NanoError ? error : new NanoError('malformed', 'That was not a message.'));
    }
  }

  private countAsStranger({ length }: Buffer): void {
    const sent = this.asStranger;
    sent.messages++;
    sent.bytes += length;
    if (sent.messages <= MAX_STRANGERS_MESSAGES && sent.bytes <= MAX_STRANGERS_BYTES) return;
    const limit = `${MAX_STRANGERS_MESSAGES} messages and ${MAX_STRANGERS_BYTES} bytes`;
    throw new NanoError('limit-exceeded', `At most ${limit} may come before signing in.`);
  }

  private end(): void {
    const gone =
      this.principal?.kind === 'agent'
        ? new NanoError('agent-offline', 'The computer that shares these files went offline.')
        : new NanoError('cancelled', 'The other side has disconnected.');
    this.rpc.close(gone);
    this.lifetime.abort(gone);
  }
}
