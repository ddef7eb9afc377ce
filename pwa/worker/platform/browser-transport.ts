import type {
  HttpRequest,
  HttpResponse,
  Socket,
  SocketListener,
  Transport,
} from '../../../common/connection/transport.ts';
import { cancelled, NanoError } from '../../../common/errors.ts';
import { BodySource } from './body-source.ts';

/** On a network that swallows packets, pages wait this long before they show what is saved. */
const CONNECT_TIMEOUT_MS = 10_000;

/** Reaches the relay that served this app. The browser keeps the cookie. */
export class BrowserTransport implements Transport {
  private doubtful = false;

  constructor(readonly relayUrl: string) {}

  openSocket(path: string, listener: SocketListener): Socket {
    const ended = new AbortController();
    const timer = setTimeout(() => ended.abort(), CONNECT_TIMEOUT_MS);
    let socket: WebSocket | undefined;
    ended.signal.addEventListener('abort', () => {
      clearTimeout(timer);
      socket?.close();
      this.doubtful = true;
      listener.closed(this.unreachable());
    });
    const connect = (): void => {
      ended.signal.throwIfAborted();
      socket = new WebSocket(new URL(path, this.relayUrl).href.replace(/^http/, 'ws'));
      socket.binaryType = 'arraybuffer';
      socket.onopen = () => clearTimeout(timer);
      socket.onclose = () => ended.abort();
      socket.onmessage = ({ data }: MessageEvent<unknown>) => {
        if (data instanceof ArrayBuffer) listener.message(new Uint8Array(data));
      };
    };
    this.probe(ended.signal)
      .then(connect)
      .catch(() => ended.abort());
    return {
      send: (bytes) => socket?.send(bytes as Uint8Array<ArrayBuffer>),
      close: () => ended.abort(),
    };
  }

  async request(path: string, { method, headers, body, signal }: HttpRequest): Promise<HttpResponse> {
    const explain = (cause: unknown): NanoError => (signal?.aborted ? cancelled() : this.unreachable(cause));
    try {
      const response = await fetch(new URL(path, this.relayUrl), {
        method,
        headers,
        body: body as Uint8Array<ArrayBuffer> | undefined,
        signal,
        cache: 'no-store',
      });
      return { status: response.status, body: new BodySource(response.body, explain) };
    } catch (error) {
      throw explain(error);
    }
  }

  /**
   * Browsers delay each socket that follows failed ones, Firefox by up to a minute. That would hold up both
   * reading offline and coming back, so after a failure a plain request goes first.
   */
  private async probe(signal: AbortSignal): Promise<void> {
    if (!this.doubtful) return;
    const { status } = await fetch(this.relayUrl, { method: 'HEAD', cache: 'no-store', signal });
    if (status >= 500) throw this.unreachable();
  }

  private unreachable(cause?: unknown): NanoError {
    return navigator.onLine
      ? new NanoError('relay-offline', `Cannot reach the relay at ${this.relayUrl}.`, { cause })
      : new NanoError('device-offline', 'This device is offline.', { cause });
  }
}
