import * as z from 'zod';
import { fromBase64Url, toBase64Url } from '../../common/encoding/bytes.ts';
import { countSchema, timeSchema } from '../../common/encoding/schemas.ts';

// A backup is gzipped JSON lines: a header, each record of the database, and a trailer that counts them.

export const BACKUP_FORMAT = 1;
export const BACKUP_KIND = 'nano-relay-backup';

const bytesSchema = z.codec(z.base64url(), z.custom<Uint8Array>(), {
  decode: fromBase64Url,
  encode: toBase64Url,
});

export const versionSchema = z.object({ kind: z.literal(BACKUP_KIND), format: z.int() });

export const headerSchema = versionSchema.extend({
  dataFormat: z.int(),
  created: timeSchema,
  /** `relay.yml`, empty if there is none. */
  settings: bytesSchema,
});

export const lineSchema = z.union([
  z.object({ key: z.string(), value: bytesSchema }),
  z.object({ records: countSchema }),
]);
