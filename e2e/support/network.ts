import { execFileSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';

const PORTS_EACH = 100;
const FIRST_PORT = 11_000 + (process.pid % 200) * PORTS_EACH;
let portsTried = 0;

/**
 * For a program that must be told its port, or must get it back after a restart. Each test process has a range
 * of its own, below the ports that the system hands out, so nobody takes the port while it is unused.
 */
export async function freePort() {
  for (let left = PORTS_EACH; left > 0; left--) {
    const port = FIRST_PORT + (portsTried++ % PORTS_EACH);
    if (await isFree(port)) return port;
  }
  throw new Error(`The ${PORTS_EACH} ports from ${FIRST_PORT} are all taken.`);
}

async function isFree(port: number) {
  const server = createServer();
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch {
    return false;
  }
  await once(server.close(), 'close');
  return true;
}

/** A private certificate authority, and a certificate from it for `host`. */
export function issueCertificate(folder: string, host: string) {
  const [authority, authorityKey] = [path.join(folder, 'ca.pem'), path.join(folder, 'ca.key')];
  const [certificate, key] = [path.join(folder, 'host.pem'), path.join(folder, 'host.key')];
  const create = (subject: string, out: string, keyOut: string, ...more: string[]) => {
    const args = [
      'req',
      '-x509',
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:P-256',
      '-nodes',
      '-days',
      '2',
    ];
    execFileSync('openssl', [...args, '-subj', `/CN=${subject}`, '-out', out, '-keyout', keyOut, ...more], {
      stdio: 'pipe',
    });
  };
  create('Test authority', authority, authorityKey);
  create(
    host,
    certificate,
    key,
    '-CA',
    authority,
    '-CAkey',
    authorityKey,
    '-addext',
    `subjectAltName=DNS:${host}`,
  );
  const publicKey = new X509Certificate(readFileSync(certificate)).publicKey.export({
    type: 'spki',
    format: 'der',
  });
  return { authority, certificate, key, pin: createHash('sha256').update(publicKey).digest('base64') };
}
