import { createReadStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { NanoError } from '../../../common/errors.ts';
import { PRODUCT_VERSION } from '../../../common/version.ts';
import { splitCredentials } from '../basic-auth.ts';
import { httpRequest } from '../http-request.ts';
import type { RepositorySettings } from './maven-settings.ts';

const SILENCE_LIMIT_MS = 60_000;
const MAX_REDIRECTS = 5;

/** A Maven repository: on the web, perhaps behind a proxy, or in a folder. */
export class Repository {
  /** Its address, without a password. */
  readonly name: string;
  private readonly base: URL;
  private readonly authorization?: string;

  constructor(private readonly settings: RepositorySettings) {
    if (!URL.canParse(settings.url)) {
      throw new NanoError(
        'invalid-config',
        'The Maven mirror must be an http://, https:// or file:// address.',
      );
    }
    ({ base: this.base, authorization: this.authorization } = splitCredentials(
      settings.url,
      settings.credentials,
    ));
    this.name = this.base.href;
  }

  async open(path: string, signal: AbortSignal): Promise<AsyncIterable<Buffer>> {
    let url = new URL(path, this.base);
    if (url.protocol === 'file:') return createReadStream(url, { signal });
    for (let redirects = 0; ; redirects++) {
      const response = await this.get(url, signal);
      const { statusCode, headers } = response;
      if (statusCode === 200) return response;
      response.destroy();
      if (!headers.location || redirects === MAX_REDIRECTS)
        throw new Error(`it answered with status ${statusCode}`);
      url = new URL(headers.location, url);
    }
  }

  private get(url: URL, signal: AbortSignal): Promise<IncomingMessage> {
    const headers: Record<string, string> = { 'user-agent': `nano-share/${PRODUCT_VERSION}` };
    if (this.authorization && url.origin === this.base.origin) headers.authorization = this.authorization;
    const options = { headers, signal, silenceMs: SILENCE_LIMIT_MS };
    const proxy = getProxyForUrl(url.href) || this.settings.proxy;
    if (!proxy) return httpRequest(url, options);
    if (url.protocol === 'https:') return httpRequest(url, { ...options, agent: new HttpsProxyAgent(proxy) });
    // Many proxies open tunnels only to port 443, so the proxy itself is asked for plain HTTP.
    const { base, authorization } = splitCredentials(proxy);
    if (authorization) headers['proxy-authorization'] = authorization;
    return httpRequest(base, { ...options, path: url.href, headers: { ...headers, host: url.host } });
  }
}
