import {
  ArrowDownToLine,
  CircleMinus,
  Copy,
  CopyPlus,
  Download,
  Eye,
  FilePlus,
  FileUp,
  FolderInput,
  FolderOpen,
  FolderPlus,
  FolderUp,
  type IconNode,
  Info,
  Share2,
  TextCursorInput,
  Trash2,
} from 'lucide';
import type { Entry } from '../../../common/drive/entry.ts';
import { nameOf, parentOf, quoted } from '../../../common/drive/path.ts';
import { download } from '../../bridge/file-urls.ts';
import { keepOffline } from '../../offline/keep-offline.ts';
import { navigate } from '../../shell/address.ts';
import type { MenuEntry, MenuItem } from '../../ui/menu.ts';
import { attempt, toast } from '../../ui/toast.ts';
import type { Access } from '../access.ts';
import { previewHref } from '../addresses.ts';
import { describe } from './batch.ts';
import { showDetails } from './details-dialog.ts';
import { copyInto, moveInto } from './move-and-copy.ts';
import { askForNewFolder, askForNewTextFile, askToRename } from './naming.ts';
import { pickPath } from './path-picker.ts';
import { moveToTrash } from './remove.ts';
import { chooseAndUpload } from './upload.ts';

export interface Target {
  path: string;
  entry: Entry;
}

/** Where commands run: the list of a folder, or a preview. */
export interface Stage {
  room: string;
  access: Access;
  /** Set while the drive is out of reach, and says why. */
  outage?: string;
  pinOver(path: string): string | undefined;
  open?(entry: Entry): void;
  /** A command has made or renamed this path. */
  arrived(path: string): void;
  /** A command has moved or deleted its targets. */
  departed(): void;
}

export type Command = MenuItem & { icon: IconNode };

type CommandName =
  'open' | 'download' | 'share' | 'keep' | 'rename' | 'move' | 'copy' | 'duplicate' | 'details' | 'remove';

/** What this user can do with these entries. Menus, the selection bar and the keyboard all draw on it. */
export type Commands = Partial<Record<CommandName, Command | false>>;

export function commandsFor(stage: Stage, targets: Target[]): Commands {
  const { room, access, open } = stage;
  const paths = targets.map(({ path }) => path);
  const only = targets.length === 1 ? targets[0] : undefined;
  const isBroken = only?.entry.type === 'broken';
  const isFile = only?.entry.type === 'file';
  return {
    open: only &&
      open &&
      !isBroken && {
        label: isFile ? 'Preview' : 'Open',
        icon: isFile ? Eye : FolderOpen,
        run: () => open(only.entry),
      },
    download: !isBroken && {
      label: isFile ? 'Download' : 'Download as ZIP',
      icon: Download,
      run: () => download(room, paths, { name: access.topName }),
    },
    share: only && !isBroken && shareCommand(stage, only.path, isFile ? 'file' : 'folder'),
    keep: !isBroken && keepCommand(stage, paths),
    details: only && { label: 'Details', icon: Info, run: () => showDetails(room, only.path, only.entry) },
    ...(access.canEdit && editingCommands(stage, paths, only)),
  };
}

/** For a key or a button, which cannot show beforehand why a command is off. */
export async function runCommand(command: Command | false | undefined): Promise<void> {
  if (!command) return;
  if (command.disabled) toast(command.disabled, { error: true });
  else await attempt(command.run);
}

export function menuOf(commands: Commands): MenuEntry[] {
  const { open, download, share, keep, rename, move, copy, duplicate, details, remove } = commands;
  return [open, download, share, keep, 'divider', rename, move, copy, duplicate, details, 'divider', remove];
}

/** What can be done with the folder that is open. */
export function folderCommands(stage: Stage, path: string): (Command | false)[] {
  const { room, access } = stage;
  return [
    {
      label: 'Download folder as ZIP',
      icon: Download,
      run: () => download(room, [path], { name: access.topName }),
    },
    shareCommand(stage, path, 'folder'),
    keepCommand(stage, [path]),
  ];
}

export function uploadCommands({ room }: Stage, folder: string): Command[] {
  return [
    { label: 'Upload files', icon: FileUp, run: () => chooseAndUpload(room, folder, 'files') },
    { label: 'Upload a folder', icon: FolderUp, run: () => chooseAndUpload(room, folder, 'folder') },
  ];
}

export function creationCommands(stage: Stage, folder: string): Command[] {
  const { room, outage: disabled } = stage;
  const newFolder = async (): Promise<void> => {
    const path = await askForNewFolder(room, folder);
    if (path !== undefined) stage.arrived(path);
  };
  const newTextFile = async (): Promise<void> => {
    const path = await askForNewTextFile(room, folder);
    if (path !== undefined) navigate(previewHref(room, path, { edit: true }));
  };
  return [
    { label: 'New folder', icon: FolderPlus, disabled, run: newFolder },
    { label: 'New text file', icon: FilePlus, disabled, run: newTextFile },
  ];
}

function editingCommands(stage: Stage, paths: string[], only: Target | undefined): Commands {
  const { room, outage: disabled } = stage;
  const start = parentOf(paths[0] ?? '');
  const destination = (verb: string): Promise<string | undefined> =>
    pickPath(room, {
      title: `${verb} ${describe(paths)}`,
      action: `${verb} here`,
      start,
      except: paths,
      canCreate: true,
    });
  const rename = async ({ path, entry }: Target): Promise<void> => {
    const renamed = await askToRename(room, path, entry);
    if (renamed !== undefined) stage.arrived(renamed);
  };
  const move = async (): Promise<void> => {
    const folder = await destination('Move');
    if (folder !== undefined && (await moveInto(room, paths, folder))) stage.departed();
  };
  const copy = async (): Promise<void> => {
    const folder = await destination('Copy');
    if (folder !== undefined) await copyInto(room, paths, folder);
  };
  const remove = async (): Promise<void> => {
    if (await moveToTrash(room, paths)) stage.departed();
  };
  const canCopy = only?.entry.type !== 'broken';
  return {
    rename: only && {
      label: 'Rename',
      icon: TextCursorInput,
      shortcut: 'F2',
      disabled,
      run: () => rename(only),
    },
    move: { label: 'Move', icon: FolderInput, disabled, run: move },
    copy: canCopy && { label: 'Copy', icon: Copy, disabled, run: copy },
    duplicate: canCopy && {
      label: 'Duplicate',
      icon: CopyPlus,
      disabled,
      run: () => copyInto(room, paths, start),
    },
    remove: { label: 'Delete', icon: Trash2, shortcut: 'Del', danger: true, disabled, run: remove },
  };
}

function shareCommand({ room, access }: Stage, path: string, type: 'file' | 'folder'): Command | false {
  const share = async (): Promise<void> => {
    const { openShareDialog } = await import('../../links/share-dialog.ts');
    await openShareDialog(room, path, type);
  };
  return !access.isGuest && { label: 'Share', icon: Share2, run: share };
}

function keepCommand({ room, pinOver }: Stage, paths: string[]): Command {
  const isKept = paths.every((path) => pinOver(path) !== undefined);
  const outer = isKept
    ? paths.map(pinOver).find((pin) => pin !== undefined && !paths.includes(pin))
    : undefined;
  const run = async (): Promise<void> => {
    for (const path of paths) await keepOffline(room, path, !isKept);
  };
  if (!isKept) return { label: 'Keep offline', icon: ArrowDownToLine, run };
  const disabled = outer === undefined ? undefined : `${quoted(nameOf(outer))} is kept as a whole.`;
  return { label: 'Stop keeping offline', icon: CircleMinus, disabled, run };
}
