import type { Service } from '../../common/async/service.ts';
import {
  beginUpload,
  commitUpload,
  discardUpload,
  putFile,
  readHead,
  receiveCall,
  supplyCall,
  ticketExpired,
} from '../../common/content/messages.ts';
import { type ErrorCode, NanoError } from '../../common/errors.ts';
import type { Agent } from '../agent.ts';
import { keepExpiring } from '../gateway/expiry.ts';
import { Downloads, type Produce } from './downloads.ts';
import { Supplier } from './supplier.ts';
import { Uploads } from './uploads.ts';

/** What the relay may hear of a failed run. Any other refusal sends the client back to the sealed channel. */
const PUBLIC_REFUSALS: Partial<Record<ErrorCode, string>> = {
  'disk-full': 'The disk of the computer that shares these files is full.',
  forged: 'A part of the upload was altered on its way. The relay may be interfering.',
  malformed: 'The file has no such chunks.',
  unreadable: 'The computer that shares these files cannot read this one.',
};

/** Serves and takes the content of files. */
export class Content implements Service {
  readonly supplier: Supplier;
  private readonly downloads: Downloads;
  private readonly uploads: Uploads;
  private stopExpiring?: () => void;

  constructor(private readonly agent: Agent) {
    const { gateway, connection } = agent;
    const downloads = (this.downloads = new Downloads(agent));
    const uploads = (this.uploads = new Uploads(agent));
    this.supplier = new Supplier(agent, downloads);
    gateway.handle(readHead, ({ path, derived }, request) => downloads.head(path, derived, request));
    gateway.handle(putFile, (params, request) => uploads.put(params, request));
    gateway.handle(beginUpload, (params, request) => uploads.begin(params, request));
    gateway.handle(commitUpload, (params, request) => uploads.commit(params, request));
    gateway.handle(discardUpload, ({ uploadId }, request) =>
      uploads.discard(uploadId, request).then(() => ({})),
    );
    connection.handlers.handle(supplyCall, (order, { signal }) =>
      answerRelay(this.supplier.supply(order, signal)),
    );
    connection.handlers.handle(receiveCall, ({ ticket, first, sealed }) =>
      answerRelay(uploads.receive(ticket, first, sealed)),
    );
  }

  async start(): Promise<void> {
    this.stopExpiring = keepExpiring(this.agent, this.uploads.progress);
  }

  async stop(): Promise<void> {
    this.stopExpiring?.();
    this.downloads.clear();
    await Promise.all([this.uploads.sessions.stop(), this.supplier.sealers.stop()]);
  }

  /** Lets readers open `{kind, size?}` of any file that they may read. Only thumbnails are cached by the relay. */
  serveDerived(kind: string, produce: Produce): void {
    this.downloads.producers.set(kind, produce);
  }
}

/** The relay reads these answers, and the text of an error may name a file. */
async function answerRelay(work: Promise<void>): Promise<Record<string, never>> {
  try {
    await work;
    return {};
  } catch (error) {
    if (!(error instanceof NanoError)) throw error;
    const message = PUBLIC_REFUSALS[error.code];
    throw message ? new NanoError(error.code, message) : ticketExpired();
  }
}
