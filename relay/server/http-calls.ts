import type { RouterMiddleware } from '@koa/router';
import type { Middleware, ParameterizedContext } from 'koa';
import getRawBody from 'raw-body';
import * as z from 'zod';
import { CBOR_TYPE } from '../../common/connection/messages.ts';
import { decode, encode } from '../../common/encoding/cbor.ts';
import { type ErrorCode, NanoError, toPlainError } from '../../common/errors.ts';
import type { Handlers } from '../../common/rpc/handlers.ts';
import { networkOf } from '../throttle/network.ts';
import type { RateWindow } from './rate-window.ts';

const MAX_CALL_BYTES = 64 * 1024;
/** Or strangers could hold connections open by never finishing a call. */
const BODY_DEADLINE_MS = 30_000;

const STATUSES: Partial<Record<ErrorCode, number>> = {
  'agent-offline': 503,
  'limit-exceeded': 413,
  'not-found': 404,
  'not-permitted': 403,
  'not-signed-in': 401,
  'rate-limited': 429,
  'relay-offline': 401,
};

/** Answers `POST …/:name`. The content type makes browsers ask first, so no other site can send one. */
export function answerCalls(calls: Handlers<ParameterizedContext>, rate: RateWindow): RouterMiddleware {
  return async (ctx) => {
    rate.take(networkOf(ctx.ip));
    if (!ctx.is(CBOR_TYPE)) throw new NanoError('malformed', `A call's body must be ${CBOR_TYPE}.`);
    const deadline = setTimeout(() => ctx.req.destroy(), BODY_DEADLINE_MS);
    const body = await readBody(ctx, MAX_CALL_BYTES).finally(() => clearTimeout(deadline));
    const params = decode(z.unknown(), body, 'the request');
    sendCbor(ctx, await calls.answer(ctx.params.name ?? '', params, ctx));
  };
}

export async function readBody(ctx: ParameterizedContext, limit: number): Promise<Uint8Array> {
  try {
    const body = await getRawBody(ctx.req, { limit, length: ctx.request.length });
    return new Uint8Array(body.buffer, body.byteOffset, body.byteLength);
  } catch (cause) {
    if ((cause as { type?: string }).type === 'entity.too.large') {
      throw new NanoError('limit-exceeded', `This request is over the limit of ${limit} bytes.`, { cause });
    }
    throw new NanoError('malformed', 'The request was cut short.', { cause });
  }
}

/** Turns a thrown error into the body that `errorOf` reads on the other side. */
export function answerErrors(report: (error: unknown) => void): Middleware {
  return async (ctx, next) => {
    try {
      await next();
    } catch (error) {
      if (!(error instanceof NanoError)) report(error);
      if (ctx.headerSent) return void ctx.res.destroy();
      ctx.status = error instanceof NanoError ? (STATUSES[error.code] ?? 400) : 500;
      sendCbor(ctx, toPlainError(error));
    }
  };
}

function sendCbor(ctx: ParameterizedContext, value: unknown): void {
  ctx.set('cache-control', 'no-store');
  ctx.type = CBOR_TYPE;
  ctx.body = Buffer.from(encode(value));
}
