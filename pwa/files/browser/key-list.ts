import { html } from 'lit';
import { openDialog } from '../../ui/dialog.ts';

const COMMAND_KEY = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

const KEYS: [action: string, ...keys: string[]][] = [
  ['Move through the list', '↑', '↓', 'Home', 'End'],
  ['Jump to a name', 'Type it'],
  ['Open', 'Enter'],
  ['Go to the folder above', 'Alt ↑'],
  ['Select or unselect', 'Space'],
  ['Select a range', 'Shift ↑', 'Shift ↓'],
  ['Select all', `${COMMAND_KEY} A`],
  ['Clear the selection, or close', 'Esc'],
  ['Show the actions', 'Shift F10'],
  ['Rename', 'F2'],
  ['Move to the trash', 'Delete'],
  ['Cut, copy and paste', `${COMMAND_KEY} X`, `${COMMAND_KEY} C`, `${COMMAND_KEY} V`],
  ['Undo', `${COMMAND_KEY} Z`],
  ['Previous or next preview', '←', '→'],
  ['Save a text file', `${COMMAND_KEY} S`],
  ['Search', '/'],
  ['Show this list', '?'],
];

export function showKeyList(): Promise<void> {
  const rows = KEYS.map(
    ([action, ...keys]) =>
      html`<li style="padding: 6px 0; gap: 4px">
        <span class="grow">${action}</span>${keys.map((key) => html`<kbd>${key}</kbd>`)}
      </li>`,
  );
  return openDialog({
    title: 'Keyboard shortcuts',
    render: () =>
      html`<ul class="list">
        ${rows}
      </ul>`,
  });
}
