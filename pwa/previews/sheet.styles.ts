import { css, type CSSResult } from 'lit';

/** Text on a sheet of paper that scrolls. */
export const sheetStyles: CSSResult = css`
  .desk {
    position: absolute;
    inset: 0;
    padding: 24px 64px;
    overflow: auto;
    outline: none;
  }
  .sheet {
    max-width: 860px;
    min-height: 100%;
    margin: 0 auto;
    padding: 24px 40px 40px;
    border: 1px solid var(--border);
    border-radius: var(--radius-large);
    background: var(--surface);
    box-shadow: var(--shadow);
  }
  .plain {
    line-height: 1.65;
    overflow-wrap: anywhere;
    white-space: pre-wrap;
    tab-size: 4;
  }
  @media (max-width: 760px) {
    .desk {
      padding: 0;
    }
    .sheet {
      padding: 16px;
      border: 0;
      border-radius: 0;
    }
  }
`;
