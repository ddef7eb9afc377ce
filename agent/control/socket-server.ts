import { timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { chmod, mkdir, mkdtemp, rm } from 'node:fs/promises';
import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import path from 'node:path';
import getRawBody from 'raw-body';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import type { Service } from '../../common/async/service.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { decode, encode } from '../../common/encoding/cbor.ts';
import { NanoError, toPlainError } from '../../common/errors.ts';
import { contactFile, findSocket, PRESENCE_CALL } from './socket-client.ts';

/** macOS allows the least: 104 bytes with the closing zero. */
const MAX_SOCKET_PATH_BYTES = 103;

const MAX_COMMAND_BYTES = 4 * 1024 * 1024;

/** A socket through which its own user's commands reach a running process: `POST /NAME` with a CBOR body. */
export class SocketServer implements Service {
  private readonly server = http.createServer((request, response) => void this.respond(request, response));
  private readonly token = randomId();
  private readonly leftovers: string[] = [];

  constructor(
    private readonly folder: string,
    private readonly answer: (name: string, params: unknown) => Promise<unknown>,
    private readonly report: (error: unknown) => void,
  ) {}

  async start(): Promise<void> {
    const { folder } = this;
    if (await findSocket(folder)) throw new NanoError('locked', `Another Nano process is using ${folder}.`);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const address = await this.chooseAddress(folder);
    await once(this.server.listen(address), 'listening');
    if (process.platform !== 'win32') await chmod(address, 0o600);
    const pidFile = path.join(folder, 'nano.pid');
    this.leftovers.push(contactFile(folder), pidFile);
    await writeFileAtomic(pidFile, `${process.pid}\n`, { fsync: false });
    const contact = encode({ address, token: this.token });
    await writeFileAtomic(contactFile(folder), Buffer.from(contact), { mode: 0o600, fsync: false });
  }

  async stop(): Promise<void> {
    this.server.close();
    this.server.closeAllConnections();
    for (const file of this.leftovers.splice(0)) await rm(file, { recursive: true, force: true });
  }

  private async chooseAddress(folder: string): Promise<string> {
    if (process.platform === 'win32') return `\\\\.\\pipe\\nano-share-${randomId()}`;
    const address = path.join(folder, 'control.sock');
    if (Buffer.byteLength(address) <= MAX_SOCKET_PATH_BYTES) {
      await rm(address, { force: true }); // Left by a process that was killed.
      return address;
    }
    const shorter = await mkdtemp(path.join(tmpdir(), 'nano-share-'));
    this.leftovers.push(shorter);
    return path.join(shorter, 'control.sock');
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    try {
      this.checkToken(request.headers.authorization ?? '');
      const body = new Uint8Array(await getRawBody(request, { limit: MAX_COMMAND_BYTES }));
      const params = decode(z.unknown(), body, 'the command');
      const name = request.url?.slice(1) ?? '';
      response.end(encode(name === PRESENCE_CALL.name ? {} : await this.answer(name, params)));
    } catch (error) {
      if (!(error instanceof NanoError)) this.report(error);
      response.writeHead(400).end(encode(toPlainError(error)));
    }
  }

  private checkToken(header: string): void {
    const [given, expected] = [Buffer.from(header), Buffer.from(`Bearer ${this.token}`)];
    if (given.length === expected.length && timingSafeEqual(given, expected)) return;
    throw new NanoError('not-permitted', 'Only the user who started this process can command it.');
  }
}
