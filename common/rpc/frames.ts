import * as z from 'zod';
import { countSchema } from '../encoding/schemas.ts';

const nameSchema = z.string().max(64);

export const plainErrorSchema = z.object({ code: nameSchema, message: z.string().max(16_384) });

export const frameSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('call'), id: countSchema, name: nameSchema, params: z.unknown() }),
  z.object({ type: z.literal('result'), id: countSchema, value: z.unknown() }),
  z.object({ type: z.literal('error'), id: countSchema, error: plainErrorSchema }),
  z.object({ type: z.literal('cancel'), id: countSchema }),
  z.object({ type: z.literal('notice'), name: nameSchema, payload: z.unknown() }),
]);

export type Frame = z.infer<typeof frameSchema>;
