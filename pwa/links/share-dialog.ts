import { html } from 'lit';
import { displayName, nameOf } from '../../common/drive/path.ts';
import type { LinkKind } from '../../common/rooms/graph/changes.ts';
import { exposureOf } from '../../common/rooms/wording.ts';
import { openDialog } from '../ui/dialog.ts';
import type { FormResult } from './link-form.ts';

export function openShareDialog(room: string, path: string, type: 'file' | 'folder'): Promise<void> {
  return makeLink(path === '' ? 'Share all files' : `Share “${displayName(nameOf(path))}”`, room, path, type);
}

export function openRoomLinkDialog(room: string): Promise<void> {
  return makeLink('Link to the whole room', room, '', 'room');
}

async function makeLink(title: string, room: string, path: string, kind: LinkKind): Promise<void> {
  const [{ linkTitle, showMadeLink }] = await Promise.all([
    import('./made-link.ts'),
    import('./link-form.ts'),
  ]);
  const link = await openDialog<FormResult>({
    title,
    render: () => html`<nano-link-form .room=${room} .path=${path} .kind=${kind}></nano-link-form>`,
  });
  if (!link) return;
  const exposure = exposureOf(link.kind, nameOf(path));
  await showMadeLink(
    link,
    linkTitle(link.kind, path),
    link.hasPassword ? `${exposure} They need the password too.` : exposure,
  );
}
