import type http from 'node:http';
import type { OnReadOpts } from 'node:net';

const READ_BYTES = 1024 * 1024;

/** One serves every socket, since Node's HTTP parser copies what it keeps before it returns. */
const buffer = Buffer.allocUnsafeSlow(READ_BYTES);

/**
 * Makes the pool's sockets read into one large buffer. Node would allocate a new one for every 64 KiB, which costs
 * more than decrypting them. Not for sockets that are upgraded, whose new owner keeps what it is given.
 */
export function withLargeReads(pool: http.Agent): http.Agent {
  const connect = pool.createConnection.bind(pool);
  pool.createConnection = (options, callback) => {
    const onread: OnReadOpts = {
      buffer,
      callback(length) {
        socket?.emit('data', buffer.subarray(0, length));
        return true;
      },
    };
    const socket = connect({ ...options, onread } as http.ClientRequestArgs, callback);
    return socket;
  };
  return pool;
}
