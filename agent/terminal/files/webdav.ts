import { randomBytes } from 'node:crypto';
import { toBase32 } from '../../../common/encoding/bytes.ts';
import { fromPlainError, NanoError } from '../../../common/errors.ts';
import { startWebdav } from '../../webdav/server.ts';
import { stopRequested } from '../terminal.ts';
import type { Context } from './file-commands.ts';

const USERNAME = 'nano';

export async function serveWebdav({ client, terminal }: Context, { port }: { port: number }): Promise<void> {
  const chosen = process.env.NANO_WEBDAV_PASSWORD;
  const password = chosen || toBase32(randomBytes(15));
  const stopped = stopRequested();
  const signedOut = new Promise<never>((_, reject) => {
    client.events.on('session.ended', ({ reason }) => {
      reject(reason ? fromPlainError(reason) : new NanoError('not-signed-in', 'You were signed out.'));
    });
  });
  const server = await startWebdav(client, port, password);
  terminal.print({ url: server.url, username: USERNAME, password }, [
    `Ready: ${server.url}`,
    `Username: ${USERNAME}`,
    `Password: ${chosen ? 'as in NANO_WEBDAV_PASSWORD' : password}`,
  ]);
  await Promise.race([stopped, signedOut]).finally(() => server.stop());
}
