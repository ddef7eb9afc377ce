import { css, type CSSResult } from 'lit';

export const rolesTableStyles: CSSResult = css`
  :host {
    container-type: inline-size;
  }
  .stack.whole {
    gap: 12px;
  }
  table {
    table-layout: fixed;
  }
  th:first-child {
    padding-inline-start: 0;
    font-weight: 500;
  }
  thead .role {
    width: 76px;
    padding-inline: 0;
    text-align: center;
  }
  thead .more {
    width: var(--control-height);
  }
  td {
    padding: 0;
  }
  td label {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: 6px;
    min-height: 44px;
  }
  td label span {
    display: none;
  }
  summary {
    color: var(--text-muted);
    cursor: pointer;
  }
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 4px 16px;
    margin-top: 8px;
  }
  dt {
    font-weight: 500;
  }
  /* Five columns do not fit beside a name on a phone, so the ticks go below it, each with its label. */
  @container (max-width: 600px) {
    thead,
    td.access {
      display: none;
    }
    table,
    tbody {
      display: block;
    }
    tr {
      display: grid;
      grid-template-columns: repeat(4, 1fr);
      align-items: center;
      padding-bottom: 8px;
      border-bottom: 1px solid var(--border);
    }
    tr > * {
      border: 0;
    }
    tbody th {
      grid-area: 1 / 1 / 2 / -1;
      padding-inline-end: 44px;
    }
    td.more {
      grid-area: 1 / 4;
      justify-self: end;
    }
    td label {
      flex-direction: column;
      gap: 2px;
    }
    td label span {
      display: inline;
      font-size: 0.8125rem;
    }
  }
`;
