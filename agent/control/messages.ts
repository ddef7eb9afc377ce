import * as z from 'zod';
import { emptySchema, idSchema } from '../../common/encoding/schemas.ts';
import { defineCall } from '../../common/rpc/call.ts';
import { plainErrorSchema } from '../../common/rpc/frames.ts';

// These calls exist on the local socket only. It serves every admin operation too.

export const describeCall = defineCall(
  'local.describe',
  emptySchema,
  z.object({
    id: idSchema,
    pid: z.int(),
    dataDir: z.string(),
    paired: z.object({ relayUrl: z.string(), owner: idSchema, username: z.string() }).optional(),
    connection: z.object({ status: z.string(), error: plainErrorSchema.optional() }),
  }),
);
export type Description = z.infer<typeof describeCall.result>;

export const beginPairingCall = defineCall(
  'local.begin-pairing',
  z.object({ relayUrl: z.url() }),
  z.object({ token: z.string() }),
);

export const awaitPairingCall = defineCall('local.await-pairing', emptySchema, emptySchema);

/** Fails with the reason if the present attempt to connect does. */
export const awaitOnlineCall = defineCall('local.await-online', emptySchema, emptySchema);

/** With no passcode, removes it. Either way the lock is cleared. */
export const setPasscodeCall = defineCall(
  'local.set-passcode',
  z.object({ passcode: z.string().optional() }),
  emptySchema,
);

export const unlockCall = defineCall('local.unlock', emptySchema, emptySchema);

export const stopCall = defineCall('local.stop', emptySchema, emptySchema);
