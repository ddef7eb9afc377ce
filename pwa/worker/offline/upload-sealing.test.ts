import { expect, test } from 'vitest';
import { createIdentity, deriveIdentity } from '../../../common/crypto/identity.ts';
import { fromBase64Url } from '../../../common/encoding/bytes.ts';
import { openUpload } from './upload-sealing.ts';

const FIRST_RELEASE = {
  id: '1',
  secret: fromBase64Url(
    'vdSsqMQuZp6q9YFBjG8ArAKKrHuVXBfAjtH320YAAjkBv0Q_pslVozQ8elFbaF3SalZu_Q8As_oseZCNL6cSY87Hga' +
      'oV4oIvymf2KRE4IgPytWIPkcThdBFPjKxA',
  ),
  description: fromBase64Url(
    'ATxXCGkzXjwNqMIy_ygi0gtCxvGpJf8qjqHUcOCSGpCjoMEHBgTBMAJ_ewCw_kwSdFlEqlf3153s0uixMKYwBsPLmH' +
      '_uUxKBJ0c-',
  ),
  file: new Blob([new Uint8Array(fromBase64Url('vGPI_X7CBnQoW-xgpOk3A1G-wiszX3uA5HIzmn8'))]),
};

test('an upload that the first release sealed opens, and for its account alone', async () => {
  const { file, ...described } = await openUpload(FIRST_RELEASE, deriveIdentity(new Uint8Array(32)));
  expect(described).toEqual({ id: '1', room: 'r', path: 'a.txt', added: 5 });
  expect(await file?.text()).toBe('the only copy');
  await expect(openUpload(FIRST_RELEASE, createIdentity())).rejects.toMatchObject({ code: 'forged' });
});
