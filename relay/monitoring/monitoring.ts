import type { ParameterizedContext } from 'koa';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Registry } from 'prom-client';
import { type About, ABOUT_PATH } from '../../common/about/about.ts';
import { equalBytes, utf8 } from '../../common/encoding/bytes.ts';
import { NanoError } from '../../common/errors.ts';
import { EVERY_KEY } from '../../common/store/store.ts';
import { PRODUCT_VERSION, PROTOCOL_VERSION } from '../../common/version.ts';
import type { Relay } from '../relay.ts';

export function addMonitoringRoutes(relay: Relay): void {
  let registry: Promise<Registry> | undefined;

  relay.server.router.get('/health', async (ctx) => {
    await relay.store.entries({ ...EVERY_KEY, limit: 1 });
    ctx.set('cache-control', 'no-store');
    ctx.body = { status: 'ok', version: PRODUCT_VERSION };
  });

  relay.server.router.get(`/${ABOUT_PATH}`, (ctx) => {
    ctx.set('cache-control', 'no-store');
    ctx.body = describe(relay);
  });

  relay.server.router.get('/metrics', async (ctx) => {
    checkScraper(ctx, relay.config.metrics_token);
    registry ??= import('./metrics.ts').then(({ createMetrics }) => createMetrics(relay));
    const metrics = await registry;
    ctx.set({ 'cache-control': 'no-store', 'content-type': metrics.contentType });
    ctx.body = await metrics.metrics();
  });
}

function describe({ config, server }: Relay): About {
  return {
    version: PRODUCT_VERSION,
    protocols: [PROTOCOL_VERSION],
    tls: config.tls ? 'relay' : server.publicUrl.startsWith('https:') ? 'proxy' : 'none',
    registration: config.registration,
    mail: config.smtp ? 'smtp' : 'outbox',
    licences: config.licences,
    trustedProxies: config.trusted_proxies.length,
    metrics: config.metrics_token ? 'token' : 'local',
    failuresPerAccount: config.rate_limits.failures_per_account,
    failuresPerAddress: config.rate_limits.failures_per_address,
  };
}

/** Metrics show when people work. Without a token, only this computer may ask, and not through a proxy. */
function checkScraper(ctx: ParameterizedContext, token: string | undefined): void {
  const digest = (text: string): Uint8Array => sha256(utf8(text));
  const allowed = token
    ? equalBytes(digest(ctx.get('authorization')), digest(`Bearer ${token}`))
    : /^(::1|(::ffff:)?127\..*)$/.test(ctx.socket.remoteAddress ?? '') && !ctx.get('x-forwarded-for');
  if (!allowed) throw new NanoError('not-permitted', 'Metrics need the metrics_token of relay.yml.');
}
