import { css, type CSSResult } from 'lit';

export const frameStyles: CSSResult = css`
  :host {
    display: flex;
    height: 100%;
    padding: env(safe-area-inset-top) env(safe-area-inset-right) 0 env(safe-area-inset-left);
    box-sizing: border-box;
  }
  nano-sidebar {
    flex: none;
    width: 256px;
    border-right: 1px solid var(--border);
  }
  .column {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
  }
  header {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0 12px;
    padding: 0 var(--gutter);
    border-bottom: 1px solid var(--border);
  }
  .heading {
    flex: 0 1 auto;
    gap: 10px;
    max-width: 36%;
    height: 56px;
  }
  .heading h1 {
    font-size: 1rem;
    letter-spacing: -0.01em;
  }
  nano-search-box {
    flex: 1 1 140px;
    min-width: 0;
    max-width: 340px;
    margin-left: auto;
  }
  .tabs {
    display: flex;
    gap: 4px;
    min-width: 0;
    height: 56px;
    margin-left: 8px;
    overflow-x: auto;
    scrollbar-width: none;
  }
  .tabs a {
    display: flex;
    flex: none;
    align-items: center;
    gap: 6px;
    padding: 0 10px;
    color: var(--text-muted);
    font-weight: 500;
    text-decoration: none;
    outline-offset: -6px;
    --icon-size: 16px;
  }
  .tabs a:hover {
    color: var(--text);
  }
  .tabs a[aria-current='page'] {
    box-shadow: inset 0 -2px var(--accent);
    color: var(--text);
  }
  .column > .callout {
    border-radius: 0;
  }
  main {
    flex: 1;
    min-height: 0;
    overflow: auto;
    outline: none;
  }
  ::slotted(*) {
    height: 100%;
  }
  dialog {
    width: min(320px, 86vw);
    max-width: none;
    height: 100dvh;
    max-height: none;
    margin: 0;
    padding: 0;
    border: 0;
    color: inherit;
  }
  dialog::backdrop {
    background: #0c0d1280;
  }
  dialog nano-sidebar {
    width: 100%;
    height: 100%;
  }
  header > button.icon {
    margin: 0 -8px 0 -10px;
  }
  @media (max-width: 1080px) {
    .heading {
      flex: 1 1 0;
      max-width: none;
    }
    nano-search-box {
      flex: 0 1 40%;
    }
    .tabs {
      order: 1;
      width: 100%;
      height: 44px;
      margin: 0 -10px;
    }
  }
`;
