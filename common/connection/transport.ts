export interface SocketListener {
  message(bytes: Uint8Array): void;
  /** Called once, also when the socket never opened. `error` says why, where the platform tells. */
  closed(error?: unknown): void;
}

export interface Socket {
  send(bytes: Uint8Array): void;
  close(): void;
}

export interface HttpRequest {
  method: 'GET' | 'POST' | 'PUT';
  headers?: Record<string, string>;
  body?: Uint8Array;
  signal?: AbortSignal;
}

/** A response body that is read into the caller's buffers, so that a transfer allocates nothing per chunk. */
export interface ByteSource {
  /** Fills `target`, and resolves to the bytes written: fewer than its length only at the body's end. */
  readInto(target: Uint8Array): Promise<number>;
  cancel(): void;
}

export interface HttpResponse {
  status: number;
  body: ByteSource;
}

/**
 * How a platform reaches one relay. Paths are relative to `relayUrl`, which ends in a slash. It keeps the
 * relay's cookie, and turns network failures into `relay-offline` or `device-offline`.
 */
export interface Transport {
  readonly relayUrl: string;
  openSocket(path: string, listener: SocketListener): Socket;
  request(path: string, request: HttpRequest): Promise<HttpResponse>;
}
