import type { Check } from './check.ts';

const chunks = 'common/content/chunk-cipher.ts';

const noSignature = { file: chunks, find: 'signed && equalBytes(hash, vouchedHash)', replace: 'true' };
const unsigned = (test: string, find: string, replace: string) => ({
  test,
  edits: [{ file: chunks, find, replace }],
});
const anyFirst = { file: chunks, find: '[cacheKey, first, ', replace: '[cacheKey, ' };
const noTagCheck = {
  file: 'common/bulk/siv.ts',
  find: 'if (equalBytes(',
  replace: 'if (true || equalBytes(',
};
const noDigest = {
  file: 'agent/content/uploads.ts',
  find: '!equalBytes(session.digest.value, upload.digest)',
  replace: 'false',
};

export const checks: Check[] = [
  { test: 'row 13: a flipped bit', edits: [noSignature] },
  { test: 'row 13: chunks in another order', edits: [anyFirst] },
  { test: 'row 13: a repeated chunk', edits: [anyFirst] },
  unsigned("row 13: another file's chunks", '[cacheKey, first, ', '[first, '),
  unsigned("row 13: another version's chunks", '[cacheKey, first, ', '[first, '),
  {
    test: 'row 13: a file that is cut off',
    edits: [
      { file: 'common/content/record-stream.ts', find: '< record.length', replace: '< 0' },
      noSignature,
    ],
  },
  { test: 'row 14', edits: [noSignature] },
  { test: 'row 15: an altered upload chunk', edits: [noTagCheck, noDigest] },
  { test: 'row 15: upload chunks in another order', edits: [noTagCheck, noDigest] },
  {
    test: 'row 15: upload chunks that are acknowledged but dropped',
    edits: [
      {
        file: 'agent/content/uploads.ts',
        find: 'session.digest.chunks !== chunkCount(size)',
        replace: 'false',
      },
      noDigest,
    ],
  },
];
