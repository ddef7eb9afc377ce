import { html, nothing, type TemplateResult } from 'lit';
import { CloudOff, FolderOpen, FolderPlus, FolderX, History, Unplug } from 'lucide';
import type { Listing } from '../../../common/drive/entry.ts';
import { parentOf } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import { formatAge } from '../../../common/wording/amounts.ts';
import { href } from '../../shell/address.ts';
import { icon } from '../../ui/icon.ts';
import { emptyState, errorState } from '../../ui/states.ts';
import { folderHref } from '../addresses.ts';
import { creationCommands, runCommand, type Stage, uploadCommands } from '../operations/commands.ts';

export function emptyFolder(stage: Stage, folder: string): TemplateResult {
  const look = { icon: FolderOpen, title: 'This folder is empty' };
  if (!stage.access.canEdit)
    return emptyState({ ...look, text: 'Whatever is added will show here at once.' });
  const [upload] = uploadCommands(stage, folder);
  const [newFolder] = creationCommands(stage, folder);
  return emptyState({
    ...look,
    text: matchMedia('(any-pointer: fine)').matches
      ? 'Drop files or folders here to upload them.'
      : undefined,
    actions: html`<button class="primary" @click=${() => runCommand(upload)}>Upload files</button>
      <button @click=${() => runCommand(newFolder)}>New folder</button>`,
  });
}

export function noDrive({ room, access }: Stage): TemplateResult {
  const look = { icon: FolderPlus, title: 'No folder is shared here yet' };
  if (!access.isOwner)
    return emptyState({ ...look, text: 'The room’s owner can share one from their computer.' });
  return emptyState({
    ...look,
    text: 'Choose a folder on your computer. It stays there, and the people in this room reach it from anywhere.',
    actions: html`<a class="button primary" href=${href('computers', { attach: room })}>Choose a folder</a>`,
  });
}

export function folderFailure(
  stage: Stage,
  folder: string,
  error: unknown,
  retry: () => void,
): TemplateResult {
  const actions = html`<button @click=${retry}>Try again</button>`;
  if (hasCode(error, 'no-drive')) return noDrive(stage);
  if (hasCode(error, 'drive-unreachable')) {
    return emptyState({
      icon: Unplug,
      title: 'The folder is out of reach',
      text: error.message,
      actions,
      problem: true,
    });
  }
  if (hasCode(error, 'device-offline', 'relay-offline', 'agent-offline')) {
    const text =
      'This folder has not been opened on this device. It will show as soon as the connection is back.';
    return emptyState({ icon: CloudOff, title: 'Not saved on this device', text, actions, problem: true });
  }
  if (!hasCode(error, 'not-found') || folder === '') return errorState(error, retry);
  return emptyState({
    icon: FolderX,
    title: 'This folder is gone',
    text: 'It was moved, renamed or deleted.',
    actions: html`<a class="button" href=${folderHref(stage.room, parentOf(folder))}
      >Go to the folder above</a
    >`,
  });
}

/** The connection banner says who is away. It cannot know of a disk, so that is said here. */
export function savedListingNotice({ offline, fetched }: Listing): TemplateResult | typeof nothing {
  if (!offline) return nothing;
  const isDisk = offline.code === 'drive-unreachable';
  return html`<p class="notice callout small ${isDisk ? 'warning' : 'muted'}" role="status">
    ${icon(isDisk ? Unplug : History)}
    <span
      >${isDisk ? offline.message : nothing} Last updated ${formatAge(fetched)}. Greyed items are not on this
      device.</span
    >
  </p>`;
}
