import { mkdir, readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import writeFileAtomic from 'write-file-atomic';

const MAX_SAVED_MAILS = 1000;
const SAVED_NAME = /^\d{4}-[\dTZ.-]+\.txt$/;

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

/** Plain text rather than MIME, whose line folding would break a link that someone wants to copy. */
export function showMail({ to, subject, text }: Mail): string {
  return `To: ${to}\nSubject: ${subject}\n\n${text}\n`;
}

/** A folder of the newest mails, named so that they sort by time. */
export class Outbox {
  private count = 0;

  constructor(readonly folder: string) {}

  /** Resolves to the file's path. */
  async save(mail: Mail): Promise<string> {
    const time = new Date().toISOString().replaceAll(':', '');
    const file = path.join(this.folder, `${time}-${String(this.count++).padStart(6, '0')}.txt`);
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await writeFileAtomic(file, showMail(mail), { mode: 0o600 });
    const names = (await readdir(this.folder)).filter((name) => SAVED_NAME.test(name)).sort();
    for (const name of names.slice(0, -MAX_SAVED_MAILS))
      await rm(path.join(this.folder, name), { force: true });
    return file;
  }
}
