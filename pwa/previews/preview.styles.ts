import { css, type CSSResult } from 'lit';

export const previewStyles: CSSResult = css`
  .preview {
    position: fixed;
    inset: 0;
    z-index: 30;
    display: flex;
    flex-direction: column;
    padding: env(safe-area-inset-top) env(safe-area-inset-right) env(safe-area-inset-bottom)
      env(safe-area-inset-left);
    outline: none;
    background: var(--surface-sunken);
  }
  :host([alone]),
  :host([alone]) .preview {
    position: static;
    height: 100%;
    padding: 0;
  }
  :host([alone]) header {
    padding-left: var(--gutter);
  }
  header {
    padding: 8px 12px;
    border-bottom: 1px solid var(--border);
    background: var(--surface);
    --icon-size: 22px;
  }
  header .grow {
    line-height: 1.3;
  }
  h2 {
    font-size: 0.9375rem;
  }
  .stage {
    position: relative;
    display: grid;
    flex: 1;
    min-height: 0;
  }
  .stage > * {
    display: grid;
  }
  .steps {
    gap: 0;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  .steps span {
    padding: 0 6px;
  }
  footer {
    display: none;
    justify-content: center;
    border-top: 1px solid var(--border);
    background: var(--surface);
  }
  @media (max-width: 760px) {
    header {
      gap: 0;
      padding: 4px;
    }
    header .grow {
      margin-left: 4px;
    }
    .wide-only,
    header .steps {
      display: none;
    }
    header .download {
      width: 44px;
      border-color: transparent;
      background: none;
      box-shadow: none;
      color: var(--text-muted);
      --icon-size: 18px;
    }
    footer:has(.steps) {
      display: flex;
    }
    footer .steps span {
      padding: 0 24px;
    }
  }
`;
