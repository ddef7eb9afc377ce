import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { Entry } from '../../../common/drive/entry.ts';
import { parentOf } from '../../../common/drive/path.ts';
import { nano } from '../../bridge/bridge.ts';
import { navigate } from '../../shell/address.ts';
import { droppedItems } from '../../transfers/dropped-files.ts';
import { isKeyTaken } from '../../ui/focus.ts';
import { attempt, toast } from '../../ui/toast.ts';
import { folderHref } from '../addresses.ts';
import type { Selection } from '../list/selection.ts';
import { describe, undoLast } from '../operations/batch.ts';
import { type Commands, runCommand } from '../operations/commands.ts';
import { copyInto, moveInto } from '../operations/move-and-copy.ts';
import { uploadInto } from '../operations/upload.ts';
import { showKeyList } from './key-list.ts';

interface Host extends ReactiveControllerHost {
  room: string;
  folder: string;
  previewing: boolean;
  acceptsDrops: boolean;
  selection: Selection<Entry>;
  selectedPaths: string[];
  selectionCommands: Commands;
}

/** What was cut or copied. Names never go to the system's clipboard. */
let clipboard: { room: string; paths: string[]; cut: boolean } | undefined;
nano.on('session.ended', () => (clipboard = undefined));

/** The keys of a folder's page. They work wherever the focus is, except in a field, a menu or a dialog. */
export class Shortcuts implements ReactiveController {
  constructor(private readonly host: Host) {
    host.addController(this);
  }

  hostConnected(): void {
    window.addEventListener('keydown', this.keyPressed);
    window.addEventListener('paste', this.pasted);
  }

  hostDisconnected(): void {
    window.removeEventListener('keydown', this.keyPressed);
    window.removeEventListener('paste', this.pasted);
  }

  private readonly keyPressed = (event: KeyboardEvent): void => {
    if (event.defaultPrevented || event.repeat || isKeyTaken(event)) return;
    const modifier = event.ctrlKey || event.metaKey ? 'Command+' : event.altKey ? 'Alt+' : '';
    const action = this.actionFor(modifier + (event.key.length === 1 ? event.key.toLowerCase() : event.key));
    if (!action) return;
    event.preventDefault();
    void attempt(action);
  };

  private actionFor(keys: string): (() => unknown) | undefined {
    const { host } = this;
    const { room, folder, selection } = host;
    if (keys === '?') return showKeyList;
    if (host.previewing) return undefined;
    const remove = (): unknown => runCommand(host.selectionCommands.remove);
    const canHold = host.acceptsDrops && selection.size > 0;
    const actions: Record<string, (() => unknown) | false> = {
      F2: () => runCommand(host.selectionCommands.rename),
      Delete: remove,
      'Command+Backspace': remove,
      Escape: selection.size > 0 && (() => selection.clear()),
      'Alt+ArrowUp': () => navigate(folderHref(room, parentOf(folder))),
      'Command+a': () => selection.all(),
      'Command+z': undoLast,
      'Command+x': canHold && (() => this.hold({ cut: true })),
      'Command+c': canHold && (() => this.hold({ cut: false })),
      'Command+v': host.acceptsDrops && clipboard?.room === room && (() => this.placeHeld()),
    };
    return actions[keys] || undefined;
  }

  private hold({ cut }: { cut: boolean }): void {
    const { room, selectedPaths: paths } = this.host;
    clipboard = { room, paths, cut };
    toast(`Open another folder and paste to ${cut ? 'move' : 'copy'} ${describe(paths)} there.`);
  }

  /** Once, so that the next paste is the system's again. */
  private async placeHeld(): Promise<void> {
    const held = clipboard;
    clipboard = undefined;
    if (held) await (held.cut ? moveInto : copyInto)(held.room, held.paths, this.host.folder);
  }

  private readonly pasted = (event: ClipboardEvent): void => {
    const { room, folder, acceptsDrops } = this.host;
    const data = event.clipboardData;
    if (!acceptsDrops || !data?.files.length) return;
    event.preventDefault();
    void attempt(async () => uploadInto(room, folder, await droppedItems(data)));
  };
}
