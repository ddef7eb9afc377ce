import * as z from 'zod';
import { countSchema, emptySchema, idSchema, timeSchema } from '../encoding/schemas.ts';
import { defineCall } from '../rpc/call.ts';
import { MAX_AGENTS, MAX_DAYS, MAX_TOKENS } from './limits.ts';

const codeSchema = z.string().max(100);

export const termsSchema = z.object({
  /** How many agents may be connected at once. */
  agents: z.int().min(1).max(MAX_AGENTS),
  days: z.int().min(1).max(MAX_DAYS),
});
export type Terms = z.infer<typeof termsSchema>;

export const licenceSchema = termsSchema.extend({
  key: codeSchema,
  account: idSchema,
  expires: timeSchema,
  /** At each expiry it runs for `days` more. */
  recurring: z.boolean(),
});
export type Licence = z.infer<typeof licenceSchema>;

/** A licence for whoever redeems it. Its time runs from its issue. */
export const tokenSchema = termsSchema.extend({
  code: codeSchema,
  buyer: idSchema.optional(),
  expires: timeSchema,
  redeemed: z.boolean(),
});
export type Token = z.infer<typeof tokenSchema>;

export const tokenCountSchema = z.int().min(1).max(MAX_TOKENS);

const wishSchema = z.discriminatedUnion('kind', [
  termsSchema.extend({ kind: z.literal('licence'), recurring: z.boolean() }),
  termsSchema.extend({ kind: z.literal('tokens'), count: tokenCountSchema }),
]);
export type Wish = z.infer<typeof wishSchema>;

export const orderSchema = z.object({
  id: codeSchema,
  account: idSchema,
  created: timeSchema,
  wish: wishSchema,
  status: z.enum(['pending', 'approved', 'declined']),
});
export type Order = z.infer<typeof orderSchema>;

const holdingsSchema = z.object({
  enabled: z.boolean(),
  agentsConnected: countSchema,
  licences: z.array(licenceSchema),
  tokens: z.array(tokenSchema),
  orders: z.array(orderSchema),
});
export type Holdings = z.infer<typeof holdingsSchema>;

export const holdingsCall = defineCall('licences.holdings', emptySchema, holdingsSchema);
export const redeemCall = defineCall('licences.redeem', z.object({ code: codeSchema }), licenceSchema);
export const orderCall = defineCall('licences.order', z.object({ wish: wishSchema }), orderSchema);
export const withdrawCall = defineCall('licences.withdraw', z.object({ id: codeSchema }), emptySchema);
export const endRenewalCall = defineCall(
  'licences.end-renewal',
  z.object({ key: codeSchema }),
  licenceSchema,
);
