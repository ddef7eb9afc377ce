import type { Check } from './check.ts';

const ACCOUNT_KEYS = 'common/accounts/account-keys.ts';
const ENVELOPE = 'common/crypto/envelope.ts';
const PRIVATE_DATA = 'common/accounts/private-data.ts';
const TRUST = 'common/trust/trust-client.ts';

const ignoreContext = {
  file: ENVELOPE,
  find: 'labelled(label, context), nonce)',
  replace: 'labelled(label, null), nonce)',
};

const sameWrapKeyForAll = {
  file: ACCOUNT_KEYS,
  find: "deriveKey(stretched, 'account/wrap-key')",
  replace: 'new Uint8Array(32)',
};
const readAnyway = {
  file: ENVELOPE,
  find: 'throw undecryptable(cause);',
  replace: 'return envelope.subarray(HEADER_BYTES + 16);',
};

export const checks: Check[] = [
  {
    test: 'row 2: weaker password parameters',
    edits: [
      {
        file: 'common/accounts/entry-messages.ts',
        find: 'const saltSchema = z.object(',
        replace: 'const saltSchema = z.looseObject(',
      },
      {
        file: 'common/accounts/sign-in.ts',
        find: 'const { salt } = await httpCall(transport, saltCall, { email });',
        replace:
          'const { salt, ...offered } = await httpCall(transport, saltCall, { email }); globalThis.offered = offered;',
      },
      {
        file: 'common/crypto/password.ts',
        find: '...ARGON2ID,',
        replace: '...ARGON2ID, ...globalThis.offered,',
      },
    ],
  },
  {
    test: 'row 2: a shortened salt',
    edits: [
      {
        file: 'common/accounts/entry-messages.ts',
        find: 'salt: bytesOf(SALT_BYTES)',
        replace: 'salt: bytesUpTo(SALT_BYTES)',
      },
    ],
  },
  {
    test: 'row 2: wrapped keys of an older suite',
    edits: [{ file: ENVELOPE, find: 'checkSuiteVersion(envelope[0]);', replace: '' }],
  },
  { test: 'row 3: an altered wrappedMasterKey', edits: [readAnyway] },
  { test: 'row 3: an altered wrappedSecretKeys', edits: [readAnyway] },
  { test: "row 3: another account's keys", edits: [sameWrapKeyForAll] },
  {
    test: 'row 3: the right keys under another',
    edits: [ignoreContext, { file: ACCOUNT_KEYS, find: 'identity.id !== id', replace: 'false' }],
  },
  {
    test: 'row 4: a block sent as the registration challenge',
    edits: [
      {
        file: 'common/accounts/registration.ts',
        find: "sign(signing, 'account/registration-proof', { id, username, challenge })",
        replace:
          "sign(signing, username === 'victor' ? 'room/block' : 'account/registration-proof', " +
          "username === 'victor' ? challenge : { id, username, challenge })",
      },
    ],
  },
  {
    test: 'row 4: a sealed room key sent as the session token',
    edits: [
      {
        file: 'common/crypto/suite.ts',
        find: 'SUITE_VERSION, label, value]',
        replace: "SUITE_VERSION, label.replace('room/epoch-key', 'account/session-token'), value]",
      },
    ],
  },
  {
    test: 'row 5: another id behind a pinned username',
    edits: [
      {
        file: TRUST,
        find: 'await this.pins.require({ id, username });',
        replace: 'await this.pins.meet([{ id, username }]);',
      },
    ],
  },
  {
    test: 'row 5: other keys behind the pinned id',
    edits: [{ file: TRUST, find: 'checkBundle(id, bundle);', replace: '' }],
  },
  {
    test: 'row 5: a profile that borrows a pinned name',
    edits: [{ file: 'common/accounts/profiles.ts', find: 'names?.impostors.has(id)', replace: 'false' }],
  },
  {
    test: 'row 18: an older copy, or none',
    edits: [{ file: PRIVATE_DATA, find: 'if (!includes(offered, known)) throw rolledBack();', replace: '' }],
  },
  {
    test: 'row 18: ending the session',
    edits: [
      {
        file: 'common/accounts/device-session.ts',
        find: 'if (!holder) return undefined;',
        replace: 'return undefined;',
      },
    ],
  },
  { test: 'row 18: an older copy under a newer number', edits: [ignoreContext] },
  {
    test: 'row 18: a newer copy that another device built on an older one',
    edits: [
      {
        file: PRIVATE_DATA,
        find: 'descendsFrom(later?.lineage ?? [], earlier?.lineage ?? [])',
        replace: '(later?.revision ?? 0) >= (earlier?.revision ?? 0)',
      },
    ],
  },
];
