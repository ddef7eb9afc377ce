import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { CHUNK_BYTES, chunkCount } from '../../common/content/layout.ts';
import { type Destination, ticketExpired, type UploadTerms } from '../../common/content/messages.ts';
import { UploadDigest } from '../../common/content/upload-cipher.ts';
import { hashId } from '../../common/crypto/suite.ts';
import type { Placed } from '../../common/drive/entry.ts';
import { equalBytes } from '../../common/encoding/bytes.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import { Table } from '../../common/store/table.ts';
import type { Agent } from '../agent.ts';
import type { DriveView } from '../drive/view.ts';
import type { Upload as TemporaryFile } from '../drive/writes/upload.ts';
import type { RoomRequest } from '../gateway/gateway.ts';
import { Allowances } from './allowances.ts';
import { type Progress, progressSchema, UploadSession } from './upload-session.ts';
import { UploadSessions } from './upload-sessions.ts';

type Sized = Destination & { size: number };
type Finished = Sized & { digest: Uint8Array };

/** One request's upload. `id` is the client's, made private to its principal and room. */
interface Context {
  id: Id;
  view: DriveView;
  request: RoomRequest;
}

/** Begins, resumes and commits uploads. The drive places the files. */
export class Uploads {
  readonly progress: Table<Progress>;
  readonly sessions: UploadSessions;
  private readonly allowances: Allowances;
  /** Shows a request while it still waits for its session, so that nothing it needs waits for it in turn. */
  private readonly requests = new KeyedQueue();

  constructor(private readonly agent: Agent) {
    this.progress = new Table(agent.store, 'content.uploads', progressSchema);
    this.sessions = new UploadSessions(agent.report);
    this.allowances = new Allowances(agent.store);
  }

  put({ bytes, ...destination }: Destination & { bytes: Uint8Array }, request: RoomRequest): Promise<Placed> {
    return this.exclusively(destination, request, async (context) => {
      const digest = new UploadDigest();
      await digest.add(0, bytes);
      const upload = { ...destination, size: bytes.length, digest: digest.value };
      const earlier = await this.recall(context, upload);
      if (earlier) return earlier;
      await this.sessions.take(context.id)?.suspend();
      await this.reserve(context, upload.size);
      try {
        const file = await context.view.openUpload(context.id);
        await file.write(bytes, 0);
        return await this.place(context, file, upload);
      } catch (error) {
        await this.discardNow(context).catch(this.agent.report);
        throw error;
      }
    });
  }

  begin(upload: Sized, request: RoomRequest): Promise<UploadTerms | { skipped: Placed }> {
    return this.exclusively(upload, request, async (context) => {
      const { id, view } = context;
      const { path, size, modified, onClash } = upload;
      await this.sessions.take(id)?.suspend().catch(this.agent.report);
      const earlier = await this.progress.get(id);
      const resumes = earlier?.size === size && earlier.modified === modified;
      const skipped = await view.checkUpload(path, {
        size: resumes ? size - Math.min(size, earlier.chunks * CHUNK_BYTES) : size,
        onClash,
      });
      if (skipped) return { skipped };
      this.sessions.checkRoomFor(request.principal.id);
      // What another file left under this id would take space that no cap counts.
      if (!resumes) await this.forget(view, id);
      await this.reserve(context, size);
      const file = await view.openUpload(id);
      const save = (progress: Progress): Promise<void> => this.progress.put(id, progress);
      const session = new UploadSession(
        { id, request, size, modified, file, save },
        resumes ? earlier : undefined,
      );
      this.sessions.add(session);
      if (resumes && session.digest.chunks === 0) await this.progress.delete(id);
      return session.terms;
    });
  }

  async receive(ticket: Id, first: number, sealed: Uint8Array): Promise<void> {
    const session = this.sessions.withTicket(ticket);
    await this.agent.gateway.reauthorize(session.setup.request, 'upload');
    await session.receive(first, sealed);
  }

  commit(upload: Finished, request: RoomRequest): Promise<Placed> {
    return this.exclusively(upload, request, async (context) => {
      const earlier = await this.recall(context, upload);
      if (earlier) return this.discardNow(context).then(() => earlier);
      const session = this.sessions.take(context.id);
      if (!session) throw ticketExpired();
      const { file, size } = session.setup;
      await session.end().catch((error: unknown) => file.close().then(() => Promise.reject(error)));
      if (size !== upload.size || session.digest.chunks !== chunkCount(size)) {
        await session.suspend();
        throw new NanoError('corrupt', 'Parts of the upload never arrived. The relay may be interfering.');
      }
      if (!equalBytes(session.digest.value, upload.digest)) {
        await this.discardNow(context);
        throw new NanoError(
          'corrupt',
          'What arrived differs from the file. It may have changed during the upload.',
        );
      }
      const placed = await this.place(context, file, upload);
      // If this is lost, a resumed upload finds that its file is gone.
      await this.agent.store
        .write([this.progress.deleting(context.id)], { durable: false })
        .catch(this.agent.report);
      return placed;
    });
  }

  discard(uploadId: Id, request: RoomRequest): Promise<void> {
    return this.exclusively({ uploadId }, request, (context) => this.discardNow(context));
  }

  private exclusively<T>(
    { uploadId }: { uploadId: Id },
    request: RoomRequest,
    work: (context: Context) => Promise<T>,
  ): Promise<T> {
    const { room, principal } = request;
    const id = hashId('content/upload-id', [principal.id, room, uploadId]);
    const begin = (): Promise<T> => work({ id, view: this.agent.drives.viewOf(request, 'upload'), request });
    return this.requests.run(id, () => this.sessions.queue.run(id, begin));
  }

  /** A finished upload that is sent again makes no second copy, whatever has become of the first. */
  private async recall(context: Context, upload: Finished): Promise<Placed | undefined> {
    const { id, view, request } = context;
    const placed = await view.recall(journalKey(context, upload));
    if (placed && request.interrupted && request.grant.uploadLimit !== undefined) {
      await this.allowances.spend(request.principal.id, id);
    }
    return placed;
  }

  private async place(context: Context, file: TemporaryFile, upload: Finished): Promise<Placed> {
    const { principal, grant } = context.request;
    const { path, size, modified, expected, onClash } = upload;
    const author = { by: principal.id, operation: journalKey(context, upload) };
    const placed = await file.commit(path, { size, modified, expected, onClash, ...author });
    if (grant.uploadLimit !== undefined) await this.allowances.spend(principal.id, context.id);
    return placed;
  }

  private async reserve({ id, view, request: { principal, grant } }: Context, size: number): Promise<void> {
    if (grant.uploadLimit === undefined) return;
    await this.allowances.reserve(principal.id, grant.uploadLimit, id, size, async (other) => {
      if (this.requests.has(other) || this.sessions.has(other)) return false;
      await this.sessions.queue.run(other, () => this.forget(view, other));
      return true;
    });
  }

  private async discardNow({ id, view, request: { principal, grant } }: Context): Promise<void> {
    await this.sessions.take(id)?.suspend().catch(this.agent.report);
    await this.forget(view, id);
    if (grant.uploadLimit !== undefined) await this.allowances.release(principal.id, id);
  }

  /** The file goes first: on a full disk that makes room for the record's deletion. */
  private async forget(view: DriveView, id: Id): Promise<void> {
    await view.discardUpload(id);
    if (await this.progress.get(id)) await this.progress.delete(id);
  }
}

/** With the content in it, an id that is used again for something else cannot pass for a finished upload. */
function journalKey({ id }: Context, { path, modified, digest }: Finished): Id {
  return hashId('content/upload-record', { id, path, modified, digest });
}
