import type { Check } from './check.ts';

const file = 'common/agents/agent-directory.ts';

export const checks: Check[] = [
  {
    test: "row 5: an agent's keys are swapped",
    edits: [{ file, find: 'checkCertificate(certificate, id, bundle);', replace: ';' }],
  },
  {
    test: 'row 5: a revoked agent is listed again',
    edits: [{ file, find: '.filter(({ id }) => !notes[id]?.revoked)', replace: '' }],
  },
  {
    test: 'row 5: keys are swapped during pairing',
    edits: [
      {
        file: 'common/agents/pairing.ts',
        find: "this.id = hashId('agent/pairing-id', this.secret);",
        replace: "this.id = hashId('agent/pairing-id', this.secret.fill(0));",
      },
    ],
  },
];
