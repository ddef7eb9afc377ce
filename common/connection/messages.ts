import * as z from 'zod';
import { bytesOf, emptySchema, idSchema, timeSchema } from '../encoding/schemas.ts';
import { defineCall, defineNotice } from '../rpc/call.ts';
import { plainErrorSchema } from '../rpc/frames.ts';

export const SOCKET_PATH = 'api/v1/socket';
export const CALL_PATH = 'api/v1/call';
export const CBOR_TYPE = 'application/cbor';

/** The largest socket message, and the largest answer to a call over HTTP. */
export const MAX_FRAME_BYTES = 1024 * 1024;
export const MAX_OPEN_CALLS = 1024;

/** The relay's first message on every socket. */
export const helloNotice = defineNotice(
  'connection.hello',
  z.object({
    /** The protocol versions that the relay speaks. */
    protocols: z.array(z.int()).max(16),
    productVersion: z.string().max(64),
    /** Agents and links sign this to sign in. */
    challenge: bytesOf(32),
    /** Identifies this socket's principal in HTTP requests, for as long as the socket lasts. */
    bearer: idSchema,
    time: timeSchema,
  }),
);
export type Hello = z.infer<typeof helloNotice.payload>;

/** Says why the relay is about to close the socket. */
export const goodbyeNotice = defineNotice('connection.goodbye', plainErrorSchema);

export const pingCall = defineCall('connection.ping', emptySchema, emptySchema);
