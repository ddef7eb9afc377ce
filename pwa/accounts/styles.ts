import { css, type CSSResult } from 'lit';

/** For the pages that lead to a session. */
export const entryStyles: CSSResult = css`
  header {
    display: grid;
    gap: 6px;
  }
  footer {
    color: var(--text-muted);
    text-align: center;
  }
  footer p + p {
    margin-top: 6px;
  }
`;

/** For cards with a line of explanation and a button beside it. */
export const settingStyles: CSSResult = css`
  .setting {
    flex-wrap: wrap;
    gap: 8px 16px;
  }
  .setting > .grow {
    flex-basis: 140px;
  }
  .list > :first-child {
    padding-top: 0;
  }
  .list > :last-child {
    padding-bottom: 0;
  }
`;
