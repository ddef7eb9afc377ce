import { css, type CSSResult } from 'lit';

export const textStyles: CSSResult = css`
  *,
  *::before,
  *::after {
    box-sizing: border-box;
    scrollbar-width: thin;
    scrollbar-color: var(--border-strong) transparent;
  }
  :host {
    display: block;
  }
  :host([hidden]),
  [hidden] {
    display: none !important;
  }
  :focus-visible {
    outline: 2px solid var(--accent-text);
    outline-offset: 2px;
  }
  h1,
  h2,
  h3,
  p,
  ul,
  ol,
  dl,
  dd,
  figure,
  pre {
    margin: 0;
  }
  h1,
  h2,
  h3,
  p,
  dd {
    overflow-wrap: anywhere;
  }
  h1 {
    font-size: 1.375rem;
    font-weight: 650;
    letter-spacing: -0.02em;
    line-height: 1.25;
  }
  h2 {
    font-size: 1rem;
    font-weight: 600;
    letter-spacing: -0.01em;
  }
  h3 {
    font-size: 0.875rem;
    font-weight: 600;
  }
  strong {
    font-weight: 600;
  }
  small,
  .small {
    font-size: 0.8125rem;
  }
  a {
    color: var(--accent-text);
    text-underline-offset: 2px;
  }
  code,
  kbd,
  pre {
    font-family: var(--font-mono);
    font-size: 0.8125rem;
  }
  code {
    overflow-wrap: anywhere;
  }
  kbd {
    padding: 1px 6px;
    border: 1px solid var(--border-strong);
    border-radius: 5px;
  }
  mark {
    border-radius: 3px;
    background: var(--warning-soft);
    color: inherit;
    font-weight: 600;
  }
  .icon-svg {
    flex: none;
    width: var(--icon-size, 18px);
    height: var(--icon-size, 18px);
    vertical-align: middle;
  }
  .muted {
    color: var(--text-muted);
  }
  .error {
    color: var(--danger);
  }
  .truncate {
    min-width: 0;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .visually-hidden {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
  @media (prefers-reduced-motion: reduce) {
    *,
    *::before,
    *::after {
      animation: none !important;
      transition: none !important;
      scroll-behavior: auto !important;
    }
  }
`;
