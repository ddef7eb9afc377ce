import type { ParameterizedContext } from 'koa';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Registry } from 'prom-client';
import { equalBytes, utf8 } from '../../common/encoding/bytes.ts';
import { NanoError } from '../../common/errors.ts';
import { EVERY_KEY } from '../../common/store/store.ts';
import { PRODUCT_VERSION } from '../../common/version.ts';
import type { Relay } from '../relay.ts';

export function addMonitoringRoutes(relay: Relay): void {
  let registry: Promise<Registry> | undefined;

  relay.server.router.get('/health', async (ctx) => {
    await relay.store.entries({ ...EVERY_KEY, limit: 1 });
    ctx.set('cache-control', 'no-store');
    ctx.body = { status: 'ok', version: PRODUCT_VERSION };
  });

  relay.server.router.get('/metrics', async (ctx) => {
    checkScraper(ctx, relay.config.metrics_token);
    registry ??= import('./metrics.ts').then(({ createMetrics }) => createMetrics(relay));
    const metrics = await registry;
    ctx.set({ 'cache-control': 'no-store', 'content-type': metrics.contentType });
    ctx.body = await metrics.metrics();
  });
}

/** Metrics show when people work. Without a token, only this computer may ask, and not through a proxy. */
function checkScraper(ctx: ParameterizedContext, token: string | undefined): void {
  const digest = (text: string): Uint8Array => sha256(utf8(text));
  const allowed = token
    ? equalBytes(digest(ctx.get('authorization')), digest(`Bearer ${token}`))
    : /^(::1|(::ffff:)?127\..*)$/.test(ctx.socket.remoteAddress ?? '') && !ctx.get('x-forwarded-for');
  if (!allowed) throw new NanoError('not-permitted', 'Metrics need the metrics_token of relay.yml.');
}
