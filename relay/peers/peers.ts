import type { ParameterizedContext } from 'koa';
import mitt, { type Emitter } from 'mitt';
import type { WebSocket } from 'ws';
import { helloNotice, pingCall } from '../../common/connection/messages.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Notice } from '../../common/rpc/call.ts';
import { Handlers } from '../../common/rpc/handlers.ts';
import { timeCall } from '../../common/time/relay-clock.ts';
import { PRODUCT_VERSION, PROTOCOL_VERSION } from '../../common/version.ts';
import { RateWindow } from '../server/rate-window.ts';
import { networkOf } from '../throttle/network.ts';
import { Peer, type PeerContext } from './peer.ts';

/** Well inside the 60 seconds after which proxies drop an idle socket. */
const PING_INTERVAL_MS = 20_000;
const SIGN_IN_DEADLINE_MS = 30_000;
const MAX_SOCKETS = 20_000;
/** How often in a minute an address may open all the sockets that it may hold. */
const REOPENINGS = 5;

/** Every open socket, found by principal or by bearer. */
export class Peers {
  /** Calls and notices that arrive on a socket. Each handler checks `peer.require()` itself. */
  readonly handlers = new Handlers<PeerContext>();
  /** `left` fires only for a peer that had signed in. */
  readonly events: Emitter<{ signedIn: Peer; left: Peer }> = mitt();
  private readonly byBearer = new Map<Id, Peer>();
  private readonly byPrincipal = new Map<Id, Set<Peer>>();
  private readonly countByAddress = new Map<string, number>();
  private readonly openings: RateWindow;

  constructor(
    private readonly maxPerAddress: number,
    private readonly report: (error: unknown) => void,
  ) {
    this.openings = new RateWindow(REOPENINGS * maxPerAddress, 'new connections from one address');
    this.handlers.handle(pingCall, () => ({}));
    this.handlers.handle(timeCall, () => ({ time: Date.now() }));
  }

  get count(): number {
    return this.byBearer.size;
  }

  all(): Peer[] {
    return [...this.byBearer.values()];
  }

  accept(socket: WebSocket, request: ParameterizedContext): void {
    const peer = new Peer(socket, request, this.handlers, this.report);
    const address = networkOf(request.ip);
    const fromAddress = this.countByAddress.get(address) ?? 0;
    if (this.count >= MAX_SOCKETS || fromAddress >= this.maxPerAddress) {
      const limit = `${MAX_SOCKETS} connections, and ${this.maxPerAddress} from one address`;
      return peer.close(new NanoError('limit-exceeded', `The relay holds at most ${limit}.`));
    }
    const refusal = this.openings.tryToTake(address);
    if (refusal) return peer.close(refusal);
    this.countByAddress.set(address, fromAddress + 1);
    this.byBearer.set(peer.bearer, peer);
    peer.closed.addEventListener('abort', () => this.forget(peer));
    watch(peer, socket);
    peer.rpc.notify(helloNotice, {
      protocols: [PROTOCOL_VERSION],
      productVersion: PRODUCT_VERSION,
      challenge: peer.challenge,
      bearer: peer.bearer,
      time: Date.now(),
    });
  }

  /** For the feature that has checked the principal's proof. */
  signIn(peer: Peer, principal: Principal): void {
    peer.closed.throwIfAborted();
    if (peer.principal) throw new NanoError('not-permitted', 'This connection is signed in already.');
    peer.principal = principal;
    this.byPrincipal.set(principal.id, (this.byPrincipal.get(principal.id) ?? new Set()).add(peer));
    this.events.emit('signedIn', peer);
  }

  of(principal: Id): Peer[] {
    return [...(this.byPrincipal.get(principal) ?? [])];
  }

  notify<Payload>(principals: Iterable<Id>, notice: Notice<Payload>, payload: NoInfer<Payload>): void {
    for (const principal of principals) {
      for (const peer of this.of(principal)) peer.rpc.notify(notice, payload);
    }
  }

  /** The socket whose bearer an HTTP request carries. */
  behind(request: ParameterizedContext): Peer {
    const peer = this.byBearer.get(request.get('authorization').replace(/^Bearer /, ''));
    if (peer?.principal) return peer;
    throw new NanoError('relay-offline', 'The connection to the relay was interrupted.');
  }

  closeAll(reason: NanoError): void {
    for (const peer of this.all()) peer.close(reason);
  }

  private forget(peer: Peer): void {
    this.byBearer.delete(peer.bearer);
    const address = networkOf(peer.request.ip);
    const remaining = (this.countByAddress.get(address) ?? 1) - 1;
    if (remaining > 0) this.countByAddress.set(address, remaining);
    else this.countByAddress.delete(address);
    if (!peer.principal) return;
    const others = this.byPrincipal.get(peer.principal.id);
    others?.delete(peer);
    if (others?.size === 0) this.byPrincipal.delete(peer.principal.id);
    this.events.emit('left', peer);
  }
}

/** Ends a socket that has gone silent, or that nobody signs in on. */
function watch(peer: Peer, socket: WebSocket): void {
  let silentIntervals = 0;
  for (const sign of ['pong', 'message']) socket.on(sign, () => (silentIntervals = 0));
  const pulse = setInterval(
    () => (++silentIntervals > 2 ? socket.terminate() : socket.ping()),
    PING_INTERVAL_MS,
  );
  const deadline = setTimeout(() => {
    if (!peer.principal) peer.close(new NanoError('timeout', 'Signing in took too long.'));
  }, SIGN_IN_DEADLINE_MS);
  peer.closed.addEventListener('abort', () => {
    clearInterval(pulse);
    clearTimeout(deadline);
  });
}
