import http, { type IncomingMessage, type RequestOptions } from 'node:http';
import https from 'node:https';

/** Resolves when the answer starts. It fails, also in the body, after `silenceMs` without a byte. */
export function httpRequest(
  url: URL,
  { body, silenceMs, ...options }: RequestOptions & { body?: string; silenceMs: number },
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? https : http).request(
      url,
      { ...options, timeout: silenceMs },
      resolve,
    );
    request.on('timeout', () => request.destroy(new Error('no answer came in time')));
    request.on('error', reject).end(body);
  });
}
