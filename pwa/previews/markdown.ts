import DOMPurify from 'dompurify';
import { css } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { marked } from 'marked';
import { fileUrl } from '../bridge/file-urls.ts';
import { previewHref } from '../files/addresses.ts';
import { NanoElement } from '../ui/element.ts';
import { linkTarget } from './link-target.ts';

const TAGS = `a b blockquote br code dd del details dl dt em h1 h2 h3 h4 h5 h6 hr i img input kbd li ol p pre s
  strong sub summary sup table tbody td th thead tr ul`;
/** No `style`, `class` or `id`: a document must not dress up as a part of the app. */
const ATTRIBUTES = 'align alt checked colspan href rowspan src start title width';

/** A Markdown document. It runs nothing, and loads nothing but pictures from its own drive. */
@customElement('nano-markdown')
export class Markdown extends NanoElement {
  static override styles = css`
    :host {
      font-size: 0.9375rem;
      line-height: 1.65;
      overflow-wrap: anywhere;
    }
    :is(p, ul, ol, dl, pre, table, blockquote, details):not(li > ul, li > ol) {
      margin: 0 0 1em;
    }
    :is(h1, h2, h3, h4, h5, h6):not(:first-child) {
      margin-top: 1.5em;
    }
    h1 {
      margin-bottom: 0.6em;
      font-size: 1.75rem;
    }
    h2 {
      margin-bottom: 0.4em;
      font-size: 1.25rem;
    }
    h3 {
      margin-bottom: 0.4em;
      font-size: 1rem;
    }
    img {
      max-width: 100%;
      border-radius: var(--radius);
    }
    pre,
    :not(pre) > code {
      padding: 2px 5px;
      border-radius: 5px;
      background: var(--hover);
    }
    pre {
      padding: 12px 16px;
      white-space: pre-wrap;
    }
    blockquote {
      padding-left: 16px;
      border-left: 3px solid var(--border-strong);
      color: var(--text-muted);
    }
    hr {
      border: 0;
      border-top: 1px solid var(--border);
    }
    li:has(> input) {
      list-style: none;
    }
    li > input[type='checkbox'] {
      margin: 0 4px 0 -26px;
      vertical-align: -4px;
    }
  `;

  @property() room = '';
  /** Where the document lies. Its relative links start there. */
  @property() folder = '';
  @property() source = '';
  private content?: DocumentFragment;

  override willUpdate(): void {
    // The fragment belongs to an inert document, so nothing in it loads before it has been gone through.
    const content = DOMPurify.sanitize(marked.parse(this.source, { async: false }), {
      ALLOWED_TAGS: TAGS.split(/\s+/),
      ALLOWED_ATTR: ATTRIBUTES.split(' '),
      ALLOW_ARIA_ATTR: false,
      ALLOW_DATA_ATTR: false,
      RETURN_DOM_FRAGMENT: true,
    });
    if (!content) return;
    for (const picture of content.querySelectorAll('img')) this.confinePicture(picture);
    for (const link of content.querySelectorAll('a')) this.confineLink(link);
    for (const box of content.querySelectorAll('input')) {
      Object.assign(box, { type: 'checkbox', disabled: true, ariaLabel: 'Done' });
    }
    this.content = content;
  }

  override render(): unknown {
    return this.content;
  }

  /** A picture from elsewhere would tell its server who reads the document, so it becomes a link. */
  private confinePicture(picture: HTMLImageElement): void {
    const reference = picture.getAttribute('src') ?? '';
    const target = linkTarget(this.folder, reference);
    if (target?.kind === 'drive') {
      Object.assign(picture, { loading: 'lazy', alt: picture.alt, src: fileUrl(this.room, target.path) });
      return;
    }
    const link = picture.ownerDocument.createElement(picture.closest('a') ? 'span' : 'a');
    link.setAttribute('href', reference);
    link.textContent = picture.alt || 'Picture';
    picture.replaceWith(link);
  }

  private confineLink(link: HTMLAnchorElement): void {
    const target = linkTarget(this.folder, link.getAttribute('href') ?? '');
    if (!target) link.removeAttribute('href');
    else if (target.kind === 'drive') link.href = previewHref(this.room, target.path);
    else Object.assign(link, { target: '_blank', rel: 'noopener noreferrer' });
  }
}
