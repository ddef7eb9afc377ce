import { setMaxListeners } from 'node:events';
import { ChannelCipher, responsePlace } from '../../common/channel/channel-cipher.ts';
import {
  channelKeys,
  checkTranscript,
  signTranscript,
  transcriptOf,
} from '../../common/channel/handshake.ts';
import {
  type Answer,
  CHANNEL_VERSION,
  type Offer,
  type Request,
  requestSchema,
  type Response,
  type SealedRequest,
  sealedNotice,
} from '../../common/channel/messages.ts';
import { ReplayWindow } from '../../common/channel/replay-window.ts';
import { boxKeyPair } from '../../common/crypto/box.ts';
import type { Bundle, Principal } from '../../common/crypto/identity.ts';
import { encode } from '../../common/encoding/cbor.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import type { Grant } from '../../common/rooms/grant.ts';
import type { Notice } from '../../common/rpc/call.ts';
import type { Agent } from '../agent.ts';

/** What the agent knows of a client without the relay's word. */
export interface Counterpart {
  bundle: Bundle;
  epoch: Id | null;
  roomKey?: Uint8Array;
  heads: readonly Id[];
}

/** The agent's end of one channel. */
export class AgentChannel {
  readonly principal: Principal;
  readonly room: Id | null;
  /** What the principal was last found to hold. The channel closes when any of it is withdrawn. */
  grant?: Grant;
  private readonly lifetime = new AbortController();
  private readonly counters = new ReplayWindow();
  private nextNotice = 0;
  private proven = false;

  private constructor(
    private readonly agent: Agent,
    readonly id: Id,
    offer: Offer,
    private readonly cipher: ChannelCipher,
    private readonly checkProof: (proof?: Uint8Array) => void,
  ) {
    this.principal = offer.client;
    this.room = offer.room;
    setMaxListeners(0, this.lifetime.signal); // Each request, watch and transfer listens.
  }

  static async accept(
    agent: Agent,
    id: Id,
    offer: Offer,
    { bundle, epoch, roomKey, heads }: Counterpart,
  ): Promise<{ channel: AgentChannel; answer: Answer }> {
    const own = boxKeyPair();
    const salted = roomKey !== undefined;
    const terms = { version: CHANNEL_VERSION, epoch, salted, heads: [...heads], ephemeral: own.publicKey };
    const transcript = transcriptOf(offer, terms);
    const cipher = await ChannelCipher.create(
      'agent',
      channelKeys(own, offer.ephemeral, transcript, roomKey),
    );
    const checkProof = (proof?: Uint8Array): void =>
      checkTranscript('client', bundle.signingKey, transcript, proof);
    return {
      channel: new AgentChannel(agent, id, offer, cipher, checkProof),
      answer: { ...terms, signature: signTranscript('agent', agent.identity.signing, transcript) },
    };
  }

  get closed(): AbortSignal {
    return this.lifetime.signal;
  }

  /** Only a message that decrypts uses up its counter, so that forgeries cannot block real ones. */
  async open({ counter, proof, sealed }: SealedRequest): Promise<Request> {
    if (!this.proven) this.checkProof(proof);
    this.proven = true;
    const request = await this.cipher.open({ kind: 'request', counter }, sealed, requestSchema);
    this.counters.accept(counter);
    return request;
  }

  async respond({ counter, sealed }: SealedRequest, response: Response): Promise<Uint8Array> {
    return this.cipher.seal(await responsePlace(counter, sealed), encode(response));
  }

  /** Dropped once the channel has closed. */
  notify<Payload>(notice: Notice<Payload>, payload: NoInfer<Payload>): void {
    if (this.closed.aborted) return;
    const counter = this.nextNotice++;
    this.cipher
      .seal({ kind: 'notice', counter }, encode({ name: notice.name, payload }))
      .then((sealed) => this.agent.connection.notify(sealedNotice, { channel: this.id, counter, sealed }))
      .catch(this.agent.report);
  }

  close(): void {
    this.lifetime.abort();
  }
}
