import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { ChevronRight, Ellipsis, Folder } from 'lucide';
import { displayName, joinPath, nameOf, splitPath } from '../../../common/drive/path.ts';
import { navigate } from '../../shell/address.ts';
import { MediaQuery } from '../../shell/media-query.ts';
import { NanoElement } from '../../ui/element.ts';
import { icon, iconButton } from '../../ui/icon.ts';
import { openMenu } from '../../ui/menu.ts';
import { folderHref } from '../addresses.ts';

/** The way from the top to a folder. Each step is also a place to drop things. */
@customElement('nano-breadcrumbs')
export class Breadcrumbs extends NanoElement {
  static override styles = css`
    nav {
      display: flex;
      align-items: center;
      margin-left: -8px;
      color: var(--text-muted);
      --icon-size: 14px;
    }
    a {
      flex: 0 20 auto;
      min-width: 44px;
      padding: 0 8px;
      border-radius: var(--radius);
      color: inherit;
      font-size: 0.9375rem;
      line-height: var(--control-height);
      text-decoration: none;
      outline-offset: -2px;
    }
    a:hover {
      background: var(--hover);
    }
    a[aria-current] {
      flex-shrink: 1;
      color: var(--text);
      font-weight: 600;
    }
    a[data-drop-target] {
      background: var(--accent-soft);
      outline: 2px solid var(--accent-text);
    }
  `;

  @property() room = '';
  @property() path = '';
  /** What the top is called. */
  @property() top = '';
  private readonly narrow = new MediaQuery(this, '(max-width: 1080px)');

  override render(): TemplateResult {
    const names = splitPath(this.path);
    const paths = ['', ...names.map((_, at) => joinPath(...names.slice(0, at + 1)))];
    const shownCount = this.narrow.matches ? 2 : 4;
    const folded = paths.length > shownCount ? paths.splice(0, paths.length - shownCount + 1) : [];
    const showFolded = (event: Event): void =>
      openMenu(
        event,
        folded.map((path) => ({
          label: this.labelOf(path),
          icon: Folder,
          run: () => navigate(folderHref(this.room, path)),
        })),
      );
    return html`<nav aria-label="Folder">
      ${folded.length > 0 ? iconButton(Ellipsis, 'Folders above', showFolded) : nothing}
      ${paths.map((path) => this.renderStep(path))}
    </nav>`;
  }

  private renderStep(path: string): TemplateResult {
    return html`${path === '' ? nothing : icon(ChevronRight)}
      <a
        class="truncate"
        dir="auto"
        draggable="false"
        href=${folderHref(this.room, path)}
        data-folder=${path}
        aria-current=${path === this.path ? 'page' : nothing}
      >
        ${this.labelOf(path)}
      </a>`;
  }

  private labelOf(path: string): string {
    return path === '' ? this.top : displayName(nameOf(path));
  }
}
