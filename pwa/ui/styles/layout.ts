import { css, type CSSResult } from 'lit';

export const layoutStyles: CSSResult = css`
  .stack {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 16px;
  }
  .stack.tight {
    gap: 4px;
  }
  .row {
    display: flex;
    align-items: center;
    gap: 8px;
    min-width: 0;
  }
  .row.wrap {
    flex-wrap: wrap;
  }
  .grow {
    flex: 1;
    min-width: 0;
  }
  .actions {
    display: flex;
    flex-wrap: wrap;
    justify-content: flex-end;
    gap: 8px;
  }
  /* A readable column of headings and cards. */
  .page {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 20px;
    max-width: 808px;
    margin: 0 auto;
    padding: var(--gutter) var(--gutter) 64px;
  }
  .card {
    padding: 20px;
    border: 1px solid var(--border);
    border-radius: var(--radius-large);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
  }
  /* Rows with a line between them. */
  .list {
    padding: 0;
    list-style: none;
  }
  .list > * {
    display: flex;
    align-items: center;
    gap: 12px;
    padding: 10px 0;
  }
  .list > * + * {
    border-top: 1px solid var(--border);
  }
  table {
    width: 100%;
    border-collapse: collapse;
  }
  th,
  td {
    padding: 8px;
    border-bottom: 1px solid var(--border);
    text-align: start;
  }
  thead th {
    color: var(--text-muted);
    font-size: 0.8125rem;
    font-weight: 500;
  }
  /* Both may add "accent", "success", "warning" or "danger". */
  .badge,
  .callout {
    background: var(--hover);
  }
  .badge {
    display: inline-flex;
    flex: none;
    align-items: center;
    gap: 4px;
    padding: 1px 8px;
    border-radius: 99px;
    color: var(--text-muted);
    font-size: 0.75rem;
    font-weight: 500;
    white-space: nowrap;
    --icon-size: 13px;
  }
  .callout {
    display: flex;
    gap: 10px;
    padding: 10px 12px;
    border-radius: var(--radius);
    overflow-wrap: anywhere;
  }
  .callout > .icon-svg {
    margin-top: 1px;
  }
  .callout a {
    color: inherit;
  }
  .badge.count {
    justify-content: center;
    gap: 0;
    min-width: 20px;
    padding: 1px 6px;
    background: var(--accent);
    color: var(--on-accent);
  }
  :is(.badge, .callout).accent {
    background: var(--accent-soft);
    color: var(--accent-text);
  }
  :is(.badge, .callout).success {
    background: var(--success-soft);
    color: var(--success);
  }
  :is(.badge, .callout).warning {
    background: var(--warning-soft);
    color: var(--warning);
  }
  :is(.badge, .callout).danger {
    background: var(--danger-soft);
    color: var(--danger);
  }
  .state {
    display: grid;
    justify-items: center;
    align-content: center;
    gap: 8px;
    max-width: 420px;
    min-height: 280px;
    margin: auto;
    padding: 32px 16px;
    text-align: center;
  }
  .state > .emblem {
    display: grid;
    place-items: center;
    width: 56px;
    height: 56px;
    margin-bottom: 8px;
    border-radius: 16px;
    background: var(--accent-soft);
    color: var(--accent-text);
    --icon-size: 26px;
  }
  .state.problem > .emblem {
    background: var(--warning-soft);
    color: var(--warning);
  }
  .state > .actions {
    justify-content: center;
    margin-top: 8px;
  }
  .skeleton {
    height: 20px;
    border-radius: 6px;
    background: var(--hover);
    animation: pulse 1.2s ease-in-out infinite alternate;
  }
  .spinner {
    flex: none;
    width: 16px;
    height: 16px;
    border: 2px solid;
    border-right-color: transparent;
    border-radius: 50%;
    animation: spin 0.8s linear infinite;
  }
  @keyframes pulse {
    to {
      opacity: 0.4;
    }
  }
  @keyframes spin {
    to {
      rotate: 1turn;
    }
  }
  @media (max-width: 760px) {
    .card {
      padding: 16px;
    }
  }
`;
