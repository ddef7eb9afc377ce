import type { LinkedFile } from '../../common/chat/chat.ts';
import { NanoError } from '../../common/errors.ts';
import { nano } from '../bridge/bridge.ts';
import { uploadFiles } from '../transfers/transfers.ts';
import type { Viewer } from './conversation.ts';

/** A message only links to files. What is pasted goes into this folder of the room's drive. */
const PASTE_FOLDER = 'Chat files';

export async function chooseFile(room: string): Promise<LinkedFile[]> {
  const { pickPath } = await import('../files/operations/path-picker.ts');
  const path = await pickPath(room, { title: 'Link a file or folder', action: 'Link', type: 'any' });
  if (path === undefined) return [];
  return [{ path, type: (await nano.drives.stat(room, path)).type === 'folder' ? 'folder' : 'file' }];
}

export async function uploadPasted(room: string, viewer: Viewer, files: File[]): Promise<LinkedFile[]> {
  if (!viewer.mayUpload) {
    throw new NanoError('not-permitted', 'Files can be pasted only in a room whose folder you may edit.');
  }
  const results = await uploadFiles(
    room,
    '',
    files.map((file) => ({ path: `${PASTE_FOLDER}/${file.name}`, file })),
  );
  return results.flatMap(({ placed }) => (placed ? [{ path: placed.path, type: 'file' as const }] : []));
}
