import { execFileSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import path from 'node:path';

/** For a program that must be told its port before it starts. */
export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A private certificate authority, and a certificate from it for `host`. */
export function issueCertificate(folder: string, host: string) {
  const [authority, authorityKey, certificate, key] = ['ca.pem', 'ca.key', 'host.pem', 'host.key'].map(
    (name) => path.join(folder, name),
  );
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
