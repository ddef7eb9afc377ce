import { css, type CSSResult } from 'lit';

export const searchPageStyles: CSSResult = css`
  :host {
    height: 100%;
    overflow-y: auto;
  }
  .page {
    gap: 16px;
    padding-top: 16px;
  }
  .top {
    min-height: var(--control-height);
  }
  .scopes {
    display: flex;
    padding: 2px;
    border-radius: 10px;
    background: var(--hover);
  }
  .scopes a {
    display: flex;
    align-items: center;
    min-height: calc(var(--control-height) - 4px);
    padding: 0 12px;
    border-radius: var(--radius);
    color: var(--text-muted);
    font-weight: 500;
    text-decoration: none;
  }
  .scopes a[aria-current] {
    background: var(--surface-raised);
    box-shadow: var(--shadow);
    color: var(--text);
  }
  .scopes + .summary {
    text-align: end;
  }
  section:not(.card) > h2 {
    margin-bottom: 4px;
    color: var(--text-muted);
    font-size: 0.8125rem;
  }
  ul {
    margin: 0 -8px;
    padding: 0;
    list-style: none;
  }
  li {
    display: flex;
    align-items: start;
    border-radius: var(--radius);
  }
  li:hover,
  li:focus-within {
    background: var(--hover);
  }
  li > .button {
    margin: 9px 4px 0 0;
  }
  .hit {
    display: flex;
    flex: 1;
    gap: 12px;
    min-width: 0;
    padding: 10px 8px;
    border-radius: var(--radius);
    outline-offset: -2px;
    color: inherit;
    text-decoration: none;
  }
  .hit .emblem {
    display: grid;
    flex: none;
    place-items: center;
    width: 32px;
    height: 32px;
    --icon-size: 22px;
  }
  .body {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
  }
  .title {
    font-weight: 550;
  }
  .single {
    align-self: center;
  }
  .hit .badge {
    border: 1px solid var(--border);
    background: none;
  }
  .passage {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    overflow-wrap: anywhere;
  }
  .more {
    margin-top: 8px;
  }
  dl {
    display: grid;
    grid-template-columns: max-content 1fr;
    gap: 8px 24px;
  }
  @media (max-width: 520px) {
    .passage {
      -webkit-line-clamp: 3;
    }
    .body > .row {
      flex-wrap: wrap;
      row-gap: 2px;
    }
    .facts {
      display: none;
    }
    dl {
      grid-template-columns: 1fr;
      gap: 0;
    }
    dd:not(:last-child) {
      margin-bottom: 10px;
    }
  }
`;
