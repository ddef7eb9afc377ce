import path from 'node:path';
import type { Middleware } from 'koa';
import serve from 'koa-static';

// This file and its bundle both lie two folders below the package.
export const APP_FOLDER = path.resolve(import.meta.dirname, '../../dist/app');

const CONTENT_SECURITY_POLICY = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'", // Argon2id and PDF image decoders are WebAssembly.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' blob: data:",
  "media-src 'self' blob:",
  "font-src 'self' data:",
  "connect-src 'self' data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join('; ');

export function securityHeaders(publicUrl: string): Middleware {
  const headers = {
    'content-security-policy': CONTENT_SECURITY_POLICY,
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-resource-policy': 'same-origin',
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    ...(publicUrl.startsWith('https:') && { 'strict-transport-security': 'max-age=31536000' }),
  };
  return (ctx, next) => {
    ctx.set(headers);
    return next();
  };
}

export function appFiles(): Middleware {
  const files = serve(APP_FOLDER, {
    setHeaders(response, file) {
      // Names under assets/ hold a hash of their content.
      const hashed = path.relative(APP_FOLDER, file).startsWith(`assets${path.sep}`);
      response.setHeader('cache-control', hashed ? 'public, max-age=31536000, immutable' : 'no-cache');
    },
  });
  return async (ctx, next) => {
    try {
      await files(ctx, next);
    } catch (error) {
      const { status = 500 } = error as { status?: number };
      if (status >= 500) throw error;
      ctx.status = 404;
    }
  };
}
