import type { RelayConnection } from '../connection/relay-connection.ts';
import { boxKeyPair } from '../crypto/box.ts';
import type { Bundle, Identity, Principal } from '../crypto/identity.ts';
import type { Id } from '../encoding/schemas.ts';
import type { CallOptions } from '../rpc/rpc-peer.ts';
import { ChannelCipher, responsePlace } from './channel-cipher.ts';
import {
  channelKeys,
  checkChannelVersion,
  checkTranscript,
  signTranscript,
  transcriptOf,
} from './handshake.ts';
import {
  type Answer,
  CHANNEL_VERSION,
  type InnerNotice,
  noticeSchema,
  type Offer,
  openChannelCall,
  requestCall,
  type Response,
  responseSchema,
} from './messages.ts';
import { ReplayWindow } from './replay-window.ts';

/** The agent to reach, as this device knows it without the relay's word. */
export interface ChannelTarget {
  room: Id | null;
  agent: Id;
  bundle: Bundle;
  heads: Id[];
  /** Catches up with the agent's signed answer, and gives the room key that it calls for, if any. */
  agree(answer: Answer): Promise<Uint8Array | undefined>;
}

/** The client's end of one channel. It is replaced, never repaired. */
export class ClientChannel {
  private readonly lifetime = new AbortController();
  private readonly notices = new ReplayWindow();
  private lastNotice: Promise<unknown> = Promise.resolve();
  private nextCounter = 0;

  private constructor(
    private readonly connection: RelayConnection,
    readonly id: Id,
    readonly target: ChannelTarget,
    private readonly cipher: ChannelCipher,
    private proof: Uint8Array | undefined,
  ) {}

  static async open(
    connection: RelayConnection,
    client: Principal,
    identity: Identity,
    target: ChannelTarget,
  ): Promise<ClientChannel> {
    const own = boxKeyPair();
    const { room, agent, heads } = target;
    const offer: Offer = { version: CHANNEL_VERSION, client, agent, room, heads, ephemeral: own.publicKey };
    const { channel, answer } = await connection.call(openChannelCall, { offer });
    checkChannelVersion(answer.version);
    const transcript = transcriptOf(offer, answer);
    checkTranscript('agent', target.bundle.signingKey, transcript, answer.signature);
    const keys = channelKeys(own, answer.ephemeral, transcript, await target.agree(answer));
    const proof = signTranscript('client', identity.signing, transcript);
    return new ClientChannel(connection, channel, target, await ChannelCipher.create('client', keys), proof);
  }

  get closed(): AbortSignal {
    return this.lifetime.signal;
  }

  async send(request: Uint8Array, options: CallOptions): Promise<Response> {
    const counter = this.nextCounter++;
    const sealed = await this.cipher.seal({ kind: 'request', counter }, request);
    const [reply, place] = await Promise.all([
      this.connection.call(requestCall, { channel: this.id, counter, proof: this.proof, sealed }, options),
      responsePlace(counter, sealed),
    ]);
    const response = await this.cipher.open(place, reply.sealed, responseSchema);
    this.proof = undefined;
    return response;
  }

  /** Notices resolve in the order of their arrival. */
  receive(counter: number, sealed: Uint8Array): Promise<InnerNotice> {
    const opened = this.lastNotice.then(async () => {
      const notice = await this.cipher.open({ kind: 'notice', counter }, sealed, noticeSchema);
      this.notices.accept(counter);
      return notice;
    });
    this.lastNotice = opened.catch(() => undefined);
    return opened;
  }

  close(): void {
    this.lifetime.abort();
  }
}
