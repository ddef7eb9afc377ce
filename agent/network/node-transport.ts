import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { WebSocket } from 'ws';
import { isLoopbackUrl } from '../../common/connection/loopback.ts';
import { MAX_FRAME_BYTES } from '../../common/connection/messages.ts';
import type {
  HttpRequest,
  HttpResponse,
  Socket,
  SocketListener,
  Transport,
} from '../../common/connection/transport.ts';
import { cancelled, messageOf, NanoError } from '../../common/errors.ts';
import { withLargeReads } from './large-reads.ts';
import { StreamSource } from './stream-source.ts';

const HANDSHAKE_TIMEOUT_MS = 20_000;

/** Keeps the relay's cookies, by name, between runs. */
export interface CookieJar {
  cookies: Record<string, string>;
  save?(): Promise<void>;
}

/** Reaches a relay from Node, through the proxy that the environment names, if any. */
export class NodeTransport implements Transport {
  readonly relayUrl: string;
  private readonly protocol: typeof http | typeof https;
  private readonly pool: http.Agent;
  /** For the socket, unless a direct connection will do. */
  private readonly proxy?: http.Agent;

  constructor(
    relayUrl: string,
    private readonly jar: CookieJar = { cookies: {} },
  ) {
    this.relayUrl = relayUrl.replace(/\/*$/, '/');
    this.protocol = relayUrl.startsWith('https:') ? https : http;
    const proxy = isLoopbackUrl(relayUrl) ? '' : getProxyForUrl(relayUrl);
    const options = { keepAlive: true };
    if (proxy) this.proxy = new HttpsProxyAgent(proxy, options);
    this.pool = this.proxy ?? withLargeReads(new this.protocol.Agent(options));
  }

  openSocket(path: string, listener: SocketListener): Socket {
    const socket = new WebSocket(new URL(path, this.relayUrl), {
      agent: this.proxy,
      headers: this.cookieHeader(),
      handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
      maxPayload: MAX_FRAME_BYTES,
      perMessageDeflate: false,
    });
    let failure: NanoError | undefined;
    socket.on('message', (data: Buffer) => {
      listener.message(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    });
    socket.on('error', (error) => (failure = this.unreachable(error)));
    socket.on('close', () => listener.closed(failure));
    return { send: (bytes) => socket.send(bytes), close: () => socket.terminate() };
  }

  async request(path: string, { method, headers, body, signal }: HttpRequest): Promise<HttpResponse> {
    const explain = (error: unknown): NanoError => (signal?.aborted ? cancelled() : this.unreachable(error));
    const options = { method, headers: { ...headers, ...this.cookieHeader() }, agent: this.pool, signal };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const send = (): void => {
        let answered = false;
        const request = this.protocol.request(new URL(path, this.relayUrl), options, resolve);
        request.on('response', () => (answered = true));
        request.on('error', (error: NodeJS.ErrnoException) => {
          // A server may close an idle connection just as it is used again. Each try uses up one of those.
          if (!answered && request.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(error.code ?? '')) send();
          else reject(explain(error));
        });
        request.end(body);
      };
      send();
    });
    const source = new StreamSource(response, explain);
    await this.keepCookies(response);
    return { status: response.statusCode ?? 0, body: source };
  }

  close(): void {
    this.pool.destroy();
  }

  private cookieHeader(): Record<string, string> {
    const pairs = Object.entries(this.jar.cookies).map((pair) => pair.join('='));
    return pairs.length > 0 ? { cookie: pairs.join('; ') } : {};
  }

  private async keepCookies({ headers }: IncomingMessage): Promise<void> {
    if (!headers['set-cookie']) return;
    for (const line of headers['set-cookie']) {
      const [, name, value] = /^([^=;]+)=([^;]*)/.exec(line) ?? [];
      if (name && value) this.jar.cookies[name] = value;
      else if (name) delete this.jar.cookies[name];
    }
    await this.jar.save?.();
  }

  private unreachable(cause: unknown): NanoError {
    const { code = '' } = cause as NodeJS.ErrnoException;
    const reason = /CERT|SIGNATURE/.test(code)
      ? `${messageOf(cause)}. For a private certificate authority, set NODE_EXTRA_CA_CERTS`
      : code || messageOf(cause);
    return new NanoError('relay-offline', `Cannot reach the relay at ${this.relayUrl} (${reason}).`, {
      cause,
    });
  }
}
