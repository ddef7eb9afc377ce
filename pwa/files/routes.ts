import { html, type TemplateResult } from 'lit';
import type { Param, Route } from '../shell/route.ts';
import './browser/file-browser.ts';

const inFilesTab = { frame: 'room', tab: 'files', title: 'Files' } as const;

/** One template for both routes, so that the folder stays as it is under a preview. */
function browser(param: Param, previewing: boolean, editing = false): TemplateResult {
  return html`<nano-file-browser
    .room=${param('room')}
    .path=${param('path')}
    .previewing=${previewing}
    .editing=${editing}
  ></nano-file-browser>`;
}

export const routes: Route[] = [
  { ...inFilesTab, pattern: 'files/*path', render: (param) => browser(param, false) },
  {
    ...inFilesTab,
    pattern: 'view/*path',
    render: (param, query) => browser(param, true, query.has('edit')),
  },
  {
    ...inFilesTab,
    pattern: 'trash',
    title: 'Trash',
    load: () => import('./trash/trash-page.ts'),
    render: (param) => html`<nano-trash-page .room=${param('room')}></nano-trash-page>`,
  },
];
