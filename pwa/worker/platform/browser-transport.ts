import type {
  HttpRequest,
  HttpResponse,
  Socket,
  SocketListener,
  Transport,
} from '../../../common/connection/transport.ts';
import { cancelled, NanoError } from '../../../common/errors.ts';
import { BodySource } from './body-source.ts';

/** Reaches the relay that served this app. The browser keeps the cookie. */
export class BrowserTransport implements Transport {
  constructor(readonly relayUrl: string) {}

  openSocket(path: string, listener: SocketListener): Socket {
    const socket = new WebSocket(new URL(path, this.relayUrl).href.replace(/^http/, 'ws'));
    socket.binaryType = 'arraybuffer';
    socket.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (data instanceof ArrayBuffer) listener.message(new Uint8Array(data));
    };
    socket.onclose = () => listener.closed(this.unreachable());
    return {
      send: (bytes) => socket.send(bytes as Uint8Array<ArrayBuffer>),
      close: () => socket.close(),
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

  private unreachable(cause?: unknown): NanoError {
    return navigator.onLine
      ? new NanoError('relay-offline', `Cannot reach the relay at ${this.relayUrl}.`, { cause })
      : new NanoError('device-offline', 'This device is offline.', { cause });
  }
}
