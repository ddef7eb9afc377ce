import type { Check } from './check.ts';

export const checks: Check[] = [
  {
    test: 'row 1: nothing that it stored',
    edits: [
      {
        file: 'common/bulk/native-node.ts',
        find: 'createCipheriv(`aes-${key.length * 8}-ctr`, secret, counter).update(data)',
        replace: 'Buffer.from(data)',
      },
    ],
  },
  {
    test: 'row 1: nothing that it stored',
    edits: [
      {
        file: 'agent/gateway/pipeline.ts',
        find: 'if (!channel || !request) throw failure;',
        replace: 'throw failure;',
      },
    ],
  },
];
