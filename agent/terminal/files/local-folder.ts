import type { Entry } from '../../../common/drive/entry.ts';
import { joinPath } from '../../../common/drive/path.ts';
import { readEntries } from '../../drive/disk/entries.ts';
import { explain } from '../../drive/disk/errors.ts';
import { Folder } from '../../drive/disk/folder.ts';
import { OpenFile } from '../../drive/disk/open-file.ts';
import { Visit } from '../../drive/disk/visit.ts';

/** A folder to upload from. It is read as a drive is, so a link that leads out of it takes nothing along. */
export class LocalFolder {
  constructor(
    private readonly realPath: string,
    /** What messages call it. */
    private readonly label: string,
  ) {}

  list(path: string): Promise<Entry[]> {
    return this.read(path, async (visit) => readEntries(visit, await visit.enter(path)));
  }

  openFile(path: string): Promise<OpenFile> {
    return this.read(path, async (visit) =>
      OpenFile.open(await visit.find(path), joinPath(this.label, path)),
    );
  }

  private async read<T>(path: string, work: (visit: Visit) => Promise<T>): Promise<T> {
    let visit: Visit | undefined;
    try {
      const top = await Folder.openTop(this.realPath);
      visit = new Visit({ top, topPaths: [this.realPath], base: '', normalization: 'keep' });
      return await work(visit);
    } catch (error) {
      throw explain(error, joinPath(this.label, path));
    } finally {
      visit?.close();
    }
  }
}
