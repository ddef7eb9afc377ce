// Builds a Linux archive that needs nothing installed: Nano, its packages, and the Node that runs this script.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import { prepareCheckout } from '../setup/checkout.js';
import { ROOT, run } from '../setup/programs.js';

const LAUNCHER = `#!/bin/sh
here=$(dirname "$(readlink -f "$0")")
exec "$here/../lib/node" "$here/../lib/scripts/nano-share.js" "$@"
`;

if (process.platform !== 'linux')
  throw new Error("The archive holds this computer's Node, so build it on Linux.");
const name = `${manifest.name}-${manifest.version}-linux-${process.arch}`;
const archive = path.resolve(process.argv[2] ?? path.join(ROOT, 'release'), `${name}.tar.gz`);
const staging = await mkdtemp(path.join(tmpdir(), 'nano-archive-'));

try {
  await prepareCheckout();
  await gather(path.join(staging, name));
  await mkdir(path.dirname(archive), { recursive: true });
  await run(['tar', '--create', '--gzip', '--owner=0', '--group=0', '--file', archive, name], {
    cwd: staging,
  });
  const digest = createHash('sha384')
    .update(await readFile(archive))
    .digest('hex');
  await writeFile(`${archive}.sha384`, `${digest}  ${path.basename(archive)}\n`);
  console.log(archive);
} finally {
  await rm(staging, { recursive: true, force: true });
}

async function gather(top: string): Promise<void> {
  const lib = path.join(top, 'lib');
  for (const file of [...manifest.files, 'package.json', 'package-lock.json', 'README.md', 'LICENSE']) {
    await cp(path.join(ROOT, file), path.join(lib, file), { recursive: true });
  }
  const flags = [
    '--omit=dev',
    '--ignore-scripts',
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ];
  await run(['npm', 'ci', '--prefix=.', ...flags], { cwd: lib, stdio: [0, 2, 2] });
  await cp(process.execPath, path.join(lib, 'node'), { dereference: true });
  await cp(findNodeLicence(), path.join(lib, 'LICENSE.node'));
  await mkdir(path.join(top, 'bin'));
  await writeFile(path.join(top, 'bin', manifest.name), LAUNCHER, { mode: 0o755 });
}

function findNodeLicence(): string {
  const prefix = path.resolve(process.execPath, '../..');
  const places = ['LICENSE', 'share/doc/node/LICENSE', 'share/doc/nodejs/copyright'];
  const found = places.map((place) => path.join(prefix, place)).find(existsSync);
  if (found) return found;
  throw new Error(`Node's licence must go with it, and is not under ${prefix}. Use a Node from nodejs.org.`);
}
