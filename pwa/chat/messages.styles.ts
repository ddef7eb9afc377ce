import { css, type CSSResult } from 'lit';

export const messageStyles: CSSResult = css`
  :host {
    position: relative;
    min-height: 0;
  }
  /* In a reversed column the scroll position counts from the end, so earlier history arrives without a jump. */
  .scroller {
    display: flex;
    flex-direction: column-reverse;
    height: 100%;
    overflow-y: auto;
    outline-offset: -2px;
  }
  .rows {
    flex: none;
    padding: 16px 0 8px;
  }
  article {
    display: grid;
    grid-template-columns: 34px minmax(0, 1fr) auto;
    column-gap: 12px;
    padding: 3px calc(var(--gutter) - 8px) 3px var(--gutter);
    --avatar-size: 34px;
  }
  article.first {
    margin-top: 10px;
  }
  article:is(:hover, :focus-within) {
    background: var(--hover);
  }
  article.sought {
    background: var(--warning-soft);
  }
  article > nano-avatar {
    margin-top: 3px;
  }
  .body {
    grid-column: 2;
  }
  .byline {
    align-items: baseline;
  }
  button.author {
    min-height: 24px;
    max-width: 60%;
    color: var(--text);
    font-weight: 600;
    text-decoration: none;
  }
  time,
  .note {
    color: var(--text-muted);
    font-size: 0.75rem;
  }
  .text {
    max-width: 90ch;
    white-space: pre-wrap;
    unicode-bidi: plaintext;
  }
  .absent {
    color: var(--text-muted);
    font-style: italic;
  }
  .waiting .text {
    color: var(--text-muted);
  }
  .warning-line {
    gap: 6px;
    color: var(--warning);
    font-size: 0.8125rem;
    --icon-size: 14px;
  }
  button.quote {
    display: flex;
    justify-content: start;
    max-width: min(100%, 520px);
    min-height: 24px;
    margin: 2px 0;
    padding: 0 8px;
    border: 0;
    border-left: 2px solid var(--border-strong);
    border-radius: 0;
    background: none;
    box-shadow: none;
    color: var(--text-muted);
    font-size: 0.8125rem;
    font-weight: 400;
  }
  .files {
    align-items: end;
    margin: 4px 0;
  }
  article > button.icon {
    align-self: start;
    margin: -4px 0;
    min-height: 30px;
  }
  .divider {
    gap: 12px;
    margin: 12px var(--gutter) 0;
    color: var(--text-muted);
    font-size: 0.75rem;
    font-weight: 600;
  }
  .divider::before,
  .divider::after {
    flex: 1;
    border-top: 1px solid var(--border);
    content: '';
  }
  .divider.unread {
    color: var(--accent-text);
    --border: var(--accent-text);
  }
  .rows > .callout {
    margin: 8px var(--gutter);
  }
  .edge {
    padding: 8px;
    text-align: center;
  }
  .latest {
    position: absolute;
    bottom: 12px;
    left: 50%;
    border-radius: 99px;
    box-shadow: var(--shadow-large);
    translate: -50%;
  }
  @media (hover: hover) {
    article:not(:hover, :focus-within) > button.icon {
      opacity: 0.3;
    }
  }
`;
