import { sleep } from '../../../common/async/sleep.ts';
import { APP_URL } from '../platform/global-scope.ts';

/** The `action` of the manifest's `share_target`. */
export const SHARE_TARGET_PATH = 'share-target';

/** Long enough to sign in first. */
const HELD_MS = 10 * 60_000;
const MOST_HELD = 8;

/** Holds what the system's share sheet sent, in memory only, until the page that asks where to put it opens. */
export class ShareTarget {
  private readonly held = new Map<string, File[]>();

  async receive(request: Request): Promise<Response> {
    const id = crypto.randomUUID();
    const form = await request.formData().catch(() => new FormData());
    const [oldest] = this.held.keys();
    if (oldest && this.held.size >= MOST_HELD) this.held.delete(oldest);
    this.held.set(id, filesIn(form));
    void sleep(HELD_MS).then(() => this.held.delete(id));
    return Response.redirect(`${APP_URL}#/share/${id}`, 303);
  }

  take(id: string): File[] | undefined {
    const files = this.held.get(id);
    this.held.delete(id);
    return files;
  }
}

/** A shared link or note becomes a text file. */
function filesIn(form: FormData): File[] {
  const files = form.getAll('files').filter((file): file is File => file instanceof File && file.name !== '');
  const lines = ['title', 'text', 'url'].map((field) => form.get(field)).filter(Boolean);
  if (files.length > 0 || lines.length === 0) return files;
  return [new File([`${lines.join('\n')}\n`], 'Shared note.txt')];
}
