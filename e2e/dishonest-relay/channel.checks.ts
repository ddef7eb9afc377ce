import type { Check } from './check.ts';

const handshake = 'common/channel/handshake.ts';
const cipher = 'common/channel/channel-cipher.ts';
const agentChannel = 'agent/gateway/agent-channel.ts';
const pipeline = 'agent/gateway/pipeline.ts';

const noSignatures = { file: handshake, find: 'if (signature && verify(', replace: 'if (true || verify(' };
const noOperationLog = {
  file: 'agent/gateway/operation-log.ts',
  find: 'await this.records.get(key)',
  replace: 'undefined',
};
const noPlace = {
  file: cipher,
  find: "[labelled('channel/message', context), nonceOf(counter)]",
  replace: '[]',
};
const noRouteCheck = { file: pipeline, find: 'this.checkRoute(channel, message);', replace: '' };

export const checks: Check[] = [
  {
    test: 'row 2: an older channel version',
    edits: [{ file: handshake, find: 'version === CHANNEL_VERSION', replace: 'true' }, noSignatures],
  },
  { test: 'row 2: a channel without the room key', edits: [noSignatures] },
  {
    test: 'row 10: a mutation, replayed on its channel',
    edits: [{ file: agentChannel, find: 'this.counters.accept(counter);', replace: '' }, noOperationLog],
  },
  {
    test: 'row 10: a mutation and its handshake',
    edits: [
      { file: agentChannel, find: 'boxKeyPair()', replace: 'boxKeyPair(new Uint8Array(32).fill(1))' },
      noOperationLog,
    ],
  },
  { test: 'row 10: a lost answer', edits: [noOperationLog] },
  { test: "row 11: another request's response", edits: [noPlace] },
  {
    test: 'row 11: the request, reflected',
    edits: [
      noPlace,
      { file: handshake, find: "'channel/agent-to-client'", replace: "'channel/client-to-agent'" },
    ],
  },
  {
    test: "row 11: the relay's own word",
    edits: [
      { file: 'common/channel/channels-client.ts', find: '!hasCode(cause, ...ABOUT_FILES)', replace: 'true' },
    ],
  },
  { test: 'row 12: a request marked with', edits: [noRouteCheck] },
  {
    test: 'row 12: a request moved into',
    edits: [
      {
        file: handshake,
        find: "deriveKey(secret, 'channel/client-to-agent', transcript, SIV_KEY_BYTES)",
        replace: 'new Uint8Array(SIV_KEY_BYTES)',
      },
      {
        file: handshake,
        find: "deriveKey(secret, 'channel/agent-to-client', transcript, SIV_KEY_BYTES)",
        replace: 'new Uint8Array(SIV_KEY_BYTES)',
      },
      { file: agentChannel, find: 'this.counters.accept(counter);', replace: '' },
      { file: pipeline, find: 'if (request.room !== room) throw misrouted();', replace: '' },
    ],
  },
  { test: 'row 12: a handshake answered by another agent', edits: [noSignatures] },
  {
    test: "row 12: a channel of the relay's own",
    edits: [{ file: agentChannel, find: 'if (!this.proven) this.checkProof(proof);', replace: '' }],
  },
];
