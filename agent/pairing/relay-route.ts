import type {
  HttpRequest,
  HttpResponse,
  Socket,
  SocketListener,
  Transport,
} from '../../common/connection/transport.ts';
import { NodeTransport } from '../network/node-transport.ts';
import { notPaired } from './refusals.ts';

/** The agent's way to its relay, whose address it learns only at pairing. */
export class RelayRoute implements Transport {
  private transport?: NodeTransport;

  get relayUrl(): string {
    return this.current.relayUrl;
  }

  pointAt(relayUrl: string): void {
    this.close();
    this.transport = new NodeTransport(relayUrl);
  }

  openSocket(path: string, listener: SocketListener): Socket {
    return this.current.openSocket(path, listener);
  }

  request(path: string, request: HttpRequest): Promise<HttpResponse> {
    return this.current.request(path, request);
  }

  close(): void {
    this.transport?.close();
  }

  private get current(): NodeTransport {
    if (this.transport) return this.transport;
    throw notPaired();
  }
}
