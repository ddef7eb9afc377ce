import type { PeerClient } from '../client/peer-client.ts';
import type { Placed } from '../drive/entry.ts';
import type { Id } from '../encoding/schemas.ts';
import { Download } from './download.ts';
import { type Derivation, discardUpload } from './messages.ts';
import { Upload, UploadLanes, type UploadOptions } from './upload.ts';
import type { UploadSource } from './upload-source.ts';

export interface OpenOptions {
  /** A thumbnail instead of the file, with this many pixels on its longest side. */
  thumbnail?: number;
  /** Anything else that the agent makes from a file, such as `{kind: 'text'}`. */
  derived?: Derivation;
  signal?: AbortSignal;
}

/** Reads and writes the content of files. Transfers that are under way outlast dropped connections. */
export class ContentClient {
  private readonly lanes = new UploadLanes();

  constructor(private readonly client: PeerClient) {}

  /** One round trip, which brings a small file whole. It holds nothing open, so there is nothing to close. */
  open(room: Id, path: string, { thumbnail, derived, signal }: OpenOptions = {}): Promise<Download> {
    const derivation = thumbnail === undefined ? derived : { kind: 'thumbnail', size: thumbnail };
    return Download.open(this.client, { room, path, derived: derivation }, signal);
  }

  /** Resolves once the file is in place and on disk. Aborting pauses: the same `uploadId` goes on from there. */
  upload(room: Id, path: string, source: UploadSource, options: UploadOptions = {}): Promise<Placed> {
    return new Upload(this.client, this.lanes, room, path, source, options).run();
  }

  /** Frees what an unfinished upload holds on the agent. */
  async discardUpload(room: Id, uploadId: Id): Promise<void> {
    await this.client.channels.request(room, discardUpload, { uploadId });
  }
}
