import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { retry } from '../../../common/async/retry.ts';
import type { Scratch } from '../../../e2e/support/scratch.ts';
import { freePort } from './product.ts';

// Debian keeps nginx outside an ordinary user's PATH.
const env = { ...process.env, PATH: `${process.env.PATH}${path.delimiter}/usr/sbin` };

/** Runs a system tool to its end. */
export async function tool(
  command: string,
  args: string[],
  extraEnv: NodeJS.ProcessEnv = {},
): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { env: { ...env, ...extraEnv } })).stdout;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') throw cause;
    throw new Error(`This row needs ${command}, which is not installed.`, { cause });
  }
}

async function serve(scratch: Scratch, command: string, args: string[], port: number): Promise<number> {
  const child = spawn(command, args, { env, stdio: ['ignore', 'ignore', 'inherit'] });
  const ended = once(child, 'close');
  scratch.defer(() => (child.kill(), ended));
  const connect = async (): Promise<void> => {
    const socket = net.connect(port, '127.0.0.1');
    await once(socket, 'connect').finally(() => socket.destroy());
  };
  await retry(connect, { attempts: 8, shouldRetry: () => true });
  return port;
}

/** nginx as Debian sets it up, with `sendfile`, serving `root` and taking PUTs into it. Resolves to its port. */
export async function startNginx(scratch: Scratch, root: string): Promise<number> {
  await tool('nginx', ['-v']);
  const [prefix, port] = [scratch.folder(), await freePort()];
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (use) => `${use}_temp_path ${use};`,
  );
  const configuration = `
    daemon off; pid nginx.pid; error_log stderr;
    ${process.getuid?.() === 0 ? `user ${os.userInfo().username};` : ''}
    events {}
    http {
      access_log off; log_not_found off; sendfile on; tcp_nopush on; client_max_body_size 0; ${temporary.join(' ')}
      default_type application/octet-stream;
      server {
        listen 127.0.0.1:${port}; root "${root}"; dav_methods PUT;
        add_header Cache-Control no-store;
        location = / { default_type text/html; return 200 "<!doctype html><title>nginx</title>"; }
      }
    }`;
  await writeFile(path.join(prefix, 'nginx.conf'), configuration);
  return serve(scratch, 'nginx', ['-p', prefix, '-c', 'nginx.conf', '-e', 'stderr'], port);
}

/** `rclone serve` on a folder of ciphertext. Resolves to its port. */
export async function startRcloneServer(
  scratch: Scratch,
  protocol: 'http' | 'webdav',
  root: string,
): Promise<number> {
  await tool('rclone', ['version']);
  const port = await freePort();
  return serve(
    scratch,
    'rclone',
    ['serve', protocol, root, '--addr', `127.0.0.1:${port}`, '--config', '', '-q'],
    port,
  );
}

/** Gives a function that runs rclone, with its defaults, and with `secret:` as a crypt remote over `store`. */
export async function rcloneCrypt(
  store: string | { type: 'http' | 'webdav'; url: string },
): Promise<(...args: string[]) => Promise<string>> {
  const remotes = {
    RCLONE_CONFIG_SECRET_TYPE: 'crypt',
    RCLONE_CONFIG_SECRET_PASSWORD: (await tool('rclone', ['obscure', 'bench'])).trim(),
    RCLONE_CONFIG_SECRET_REMOTE: typeof store === 'string' ? store : 'store:',
    ...(typeof store !== 'string' && {
      RCLONE_CONFIG_STORE_TYPE: store.type,
      RCLONE_CONFIG_STORE_URL: store.url,
    }),
  };
  return (...args) => tool('rclone', [...args, '--config', ''], remotes);
}
