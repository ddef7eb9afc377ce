import { type KeyPair, sharedSecret } from '../crypto/box.ts';
import { sign, verify } from '../crypto/signature.ts';
import { deriveKey, hash, SIV_KEY_BYTES } from '../crypto/suite.ts';
import { concatBytes } from '../encoding/bytes.ts';
import { NanoError } from '../errors.ts';
import { type Answer, CHANNEL_VERSION, type Offer } from './messages.ts';

export type Terms = Omit<Answer, 'signature'>;

export interface ChannelKeys {
  clientToAgent: Uint8Array;
  agentToClient: Uint8Array;
}

/** What both sides sign: the version, who is client and who is agent, both ephemerals, room, epoch and heads. */
export function transcriptOf(offer: Offer, { version, epoch, salted, heads, ephemeral }: Terms): Uint8Array {
  return hash('channel/transcript', { offer, answer: { version, epoch, salted, heads, ephemeral } });
}

export function checkChannelVersion(version: number): void {
  if (version === CHANNEL_VERSION) return;
  throw new NanoError(
    'version-mismatch',
    `One side speaks channel version ${version} and the other ${CHANNEL_VERSION}. Update the older Nano.`,
  );
}

export function signTranscript(
  role: 'client' | 'agent',
  signer: KeyPair,
  transcript: Uint8Array,
): Uint8Array {
  return sign(signer, `channel/${role}-signature`, transcript);
}

export function checkTranscript(
  role: 'client' | 'agent',
  signingKey: Uint8Array,
  transcript: Uint8Array,
  signature: Uint8Array | undefined,
): void {
  if (signature && verify(signingKey, `channel/${role}-signature`, transcript, signature)) return;
  const who = role === 'agent' ? 'The computer that answered' : 'The sender';
  throw new NanoError('forged', `${who} could not prove who it is. The relay may be interfering.`);
}

export function channelKeys(
  own: KeyPair,
  otherEphemeral: Uint8Array,
  transcript: Uint8Array,
  roomKey?: Uint8Array,
): ChannelKeys {
  const shared = sharedSecret(own.secretKey, otherEphemeral);
  const secret = roomKey ? concatBytes(shared, deriveKey(roomKey, 'channel/room-salt')) : shared;
  return {
    clientToAgent: deriveKey(secret, 'channel/client-to-agent', transcript, SIV_KEY_BYTES),
    agentToClient: deriveKey(secret, 'channel/agent-to-client', transcript, SIV_KEY_BYTES),
  };
}
