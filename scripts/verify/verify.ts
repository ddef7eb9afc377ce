import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { gunzipSync, brotliDecompressSync } from 'node:zlib';
import pLimit from 'p-limit';
import * as z from 'zod';
import { NodeTransport } from '../../agent/network/node-transport.ts';
import { readRelayAddress } from '../../agent/terminal/accounts/relay-address.ts';
import type { Terminal } from '../../agent/terminal/terminal.ts';
import { readWhole } from '../../common/connection/http-call.ts';
import { fromUtf8 } from '../../common/encoding/bytes.ts';
import { NanoError } from '../../common/errors.ts';
import { counted } from '../../common/wording/amounts.ts';
import { APP_FOLDER } from '../../relay/server/app-files.ts';
import { BUILD_RECORD, sha256 } from '../build/build-record.ts';

const MAX_FILE_BYTES = 32 * 1024 * 1024;
const PARALLEL_REQUESTS = 6;

const recordSchema = z.object({
  version: z.string(),
  hash: z.string(),
  files: z.record(z.string(), z.string()),
});

/** Fetches every file of this installation's app from the relay, and fails if any differs. */
export async function verify(terminal: Terminal, url: string): Promise<void> {
  const own = recordSchema.parse(JSON.parse(await readFile(path.join(APP_FOLDER, BUILD_RECORD), 'utf8')));
  const transport = new NodeTransport(readRelayAddress(url).url);
  // Browsers ask for the page by the folder's address.
  const expected = Object.entries({ ...own.files, '': own.files['index.html'] });
  const matches = await pLimit(PARALLEL_REQUESTS).map(expected, async ([name, hash]) => {
    return readings(await download(transport, name)).some((bytes) => sha256(bytes).toString('hex') === hash);
  });
  const different = expected.filter((_, at) => !matches[at]).map(([name]) => name || '/');
  if (different.length > 0) throw await mismatch(transport, own.version, different);
  const summary = `${transport.relayUrl} serves this build of Nano ${own.version} (${counted(expected.length, 'file')}).`;
  terminal.print({ version: own.version, hash: own.hash, files: expected.length }, [
    summary,
    `Build hash: ${own.hash}`,
  ]);
}

/** Asks as a browser does, since the compressed copy is the one that browsers run. */
async function download(transport: NodeTransport, name: string): Promise<Uint8Array> {
  const { body } = await transport.request(name, {
    method: 'GET',
    headers: { 'accept-encoding': 'gzip, br' },
  });
  return readWhole(body, MAX_FILE_BYTES);
}

/** What the bytes are under each encoding that was accepted. */
function readings(bytes: Uint8Array): Uint8Array[] {
  const unpacked = [brotliDecompressSync, gunzipSync].flatMap((unpack) => {
    try {
      return [unpack(bytes, { maxOutputLength: MAX_FILE_BYTES })];
    } catch {
      return [];
    }
  });
  return [bytes, ...unpacked];
}

async function mismatch(
  transport: NodeTransport,
  ownVersion: string,
  different: string[],
): Promise<NanoError> {
  const records = readings(await download(transport, BUILD_RECORD))
    .map(fromUtf8)
    .join();
  const version = /"version": "([\w.+-]{1,40})"/.exec(records)?.[1];
  if (!version) return new NanoError('malformed', `${transport.relayUrl} does not serve Nano's app.`);
  if (version !== ownVersion) {
    return new NanoError(
      'version-mismatch',
      `The relay says that it serves Nano ${version}, and this is ${ownVersion}. Verify with the same version.`,
    );
  }
  const names = different.slice(0, 5).join(', ');
  return new NanoError(
    'forged',
    `The relay's app differs from this build in ${counted(different.length, 'file')}: ${names}`,
  );
}
