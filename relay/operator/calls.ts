import * as z from 'zod';
import { countSchema, emptySchema, idSchema, timeSchema } from '../../common/encoding/schemas.ts';
import {
  licenceSchema,
  orderSchema,
  termsSchema,
  tokenCountSchema,
  tokenSchema,
} from '../../common/licences/messages.ts';
import { defineCall } from '../../common/rpc/call.ts';

// The operator's commands. They arrive on the relay's local socket, never from the network.

/** A username, an email or an id. */
const whoSchema = z.object({ who: z.string() });
const named = { username: z.string() };

const accountSchema = z.object({
  id: idSchema,
  username: z.string(),
  email: z.string(),
  created: timeSchema,
  lastSeen: timeSchema.optional(),
  devices: countSchema,
  suspended: z.boolean(),
  codeWaivedUntil: timeSchema.optional(),
});

export const listAccountsCall = defineCall('accounts.list', emptySchema, z.array(accountSchema));
export const inviteCall = defineCall(
  'accounts.invite',
  z.object({ email: z.string().optional() }),
  z.object({ url: z.string(), expires: timeSchema, email: z.string().optional(), localOnly: z.boolean() }),
);
export const suspendCall = defineCall('accounts.suspend', whoSchema, accountSchema);
export const unsuspendCall = defineCall('accounts.unsuspend', whoSchema, accountSchema);
export const removeCall = defineCall('accounts.remove', whoSchema, accountSchema);
export const waiveCodeCall = defineCall('accounts.waive-code', whoSchema, accountSchema);

export const listLicencesCall = defineCall(
  'licences.list',
  emptySchema,
  z.array(licenceSchema.extend(named)),
);
export const issueCall = defineCall(
  'licences.issue',
  termsSchema.extend({ who: z.string(), recurring: z.boolean() }),
  licenceSchema,
);
export const revokeCall = defineCall('licences.revoke', z.object({ key: z.string() }), licenceSchema);
export const issueTokensCall = defineCall(
  'licences.tokens',
  termsSchema.extend({ count: tokenCountSchema }),
  z.array(tokenSchema),
);
export const listOrdersCall = defineCall('orders.list', emptySchema, z.array(orderSchema.extend(named)));
export const decideCall = defineCall(
  'orders.decide',
  z.object({ id: z.string(), status: z.enum(['approved', 'declined']) }),
  orderSchema,
);

export const backupCall = defineCall(
  'backup',
  z.object({ file: z.string() }),
  z.object({ records: countSchema }),
);
