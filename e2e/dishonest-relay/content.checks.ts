import type { Check } from './check.ts';

const chunks = 'common/content/chunk-cipher.ts';

const noSignature = { file: chunks, find: 'genuine && record[0] === SUITE_VERSION', replace: 'true' };
const unsigned = (test: string, find: string, replace: string) => ({
  test,
  edits: [{ file: chunks, find, replace }],
});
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
  unsigned('row 13: chunks in another order', '[cacheKey, index, ', '[cacheKey, '),
  unsigned('row 13: a repeated chunk', '[cacheKey, index, ', '[cacheKey, '),
  unsigned("row 13: another file's chunks", '[cacheKey, index, ', '[index, '),
  unsigned("row 13: another version's chunks", '[cacheKey, index, ', '[index, '),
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
