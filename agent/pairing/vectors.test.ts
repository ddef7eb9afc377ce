import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { certify } from '../../common/agents/certificate.ts';
import { PairingSecret } from '../../common/agents/pairing.ts';
import { signVerifiedList, verifiedDigest } from '../../common/agents/verified-list.ts';
import { createIdentity } from '../../common/crypto/identity.ts';
import { sign } from '../../common/crypto/signature.ts';
import { toBase32 } from '../../common/encoding/bytes.ts';
import { matchesPasscode } from '../policy/passcode-hash.ts';

const page = readFileSync(new URL('../../docs/protocol/agents.md', import.meta.url), 'utf8');
const { passcodeHash, ...vectors } = JSON.parse(/```json\n(.*)```/s.exec(page)![1]!);

const repeated = (byte: number) => new Uint8Array(32).fill(byte);
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

test('the documented vectors hold', async () => {
  const owner = createIdentity({ signing: repeated(1), box: repeated(2) });
  const agent = createIdentity({ signing: repeated(3), box: repeated(4) });
  const pairingToken = toBase32(repeated(5));
  expect({
    owner: owner.id,
    agent: agent.id,
    certificateSignature: hex(certify(owner, agent.bundle, 1_700_000_000_000).signature),
    signInSignature: hex(
      sign(agent.signing, 'agent/relay-sign-in', { challenge: repeated(6), owner: owner.id }),
    ),
    verifiedListSignature: hex(signVerifiedList(owner, agent.id, 1, [owner.id]).signature),
    verifiedDigest: verifiedDigest([owner.id]),
    pairingToken,
    pairingId: new PairingSecret(pairingToken).id,
  }).toEqual(vectors);
  expect(await matchesPasscode(passcodeHash, '246810')).toBe(true);
});
