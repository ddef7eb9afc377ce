import { nano } from '../../bridge/bridge.ts';
import { uploadFiles, type UploadItem } from '../../transfers/transfers.ts';
import { attempt } from '../../ui/toast.ts';
import { chooseForClashes } from './clash-dialog.ts';
import { bundlesOf, underFreeName } from './upload-plan.ts';

/** Starts at once on what is new, and asks about the names that are taken. The transfers panel shows the rest. */
export async function uploadInto(room: string, folder: string, items: UploadItem[]): Promise<void> {
  // Without a listing nothing is lost: an upload that meets a name it was not told to replace keeps both.
  const { entries } = await nano.drives.list(room, folder).catch(() => ({ entries: [] }));
  const bundles = bundlesOf(items, entries);
  const fresh = bundles.filter(({ existing }) => !existing);
  void uploadFiles(
    room,
    folder,
    fresh.flatMap((bundle) => bundle.items),
  );

  const clashes = bundles
    .filter(({ existing }) => existing)
    .map((bundle) => ({ ...bundle, merges: bundle.isFolder && bundle.existing?.type === 'folder' }));
  for (const [bundle, choice] of await chooseForClashes(clashes)) {
    if (choice === 'keep-both') {
      void uploadFiles(room, folder, bundle.isFolder ? underFreeName(bundle, entries) : bundle.items);
    } else if (choice === 'replace') {
      const expected =
        !bundle.isFolder && bundle.existing?.type === 'file' ? bundle.existing.version : undefined;
      void uploadFiles(room, folder, bundle.items, { onClash: 'replace', expected });
    }
  }
}

/** Opens the system's file chooser. */
export function chooseAndUpload(room: string, folder: string, what: 'files' | 'folder'): void {
  const input = document.createElement('input');
  Object.assign(input, { type: 'file', multiple: true, hidden: true, webkitdirectory: what === 'folder' });
  input.addEventListener('cancel', () => input.remove());
  input.addEventListener('change', () => {
    const items = [...(input.files ?? [])].map((file) => ({
      path: file.webkitRelativePath || file.name,
      file,
    }));
    input.remove();
    void attempt(() => uploadInto(room, folder, items));
  });
  document.body.append(input); // Safari may collect a detached input before the user has chosen.
  input.click();
}
