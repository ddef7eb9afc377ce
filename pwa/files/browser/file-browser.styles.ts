import { css, type CSSResult } from 'lit';

export const fileBrowserStyles: CSSResult = css`
  :host {
    height: 100%;
  }
  .folder {
    position: relative;
    display: flex;
    flex-direction: column;
    height: 100%;
    outline: none;
  }
  .toolbar {
    flex: none;
    gap: 4px;
    padding: 10px var(--gutter) 6px;
  }
  .toolbar button:not(.icon) {
    margin-left: 4px;
  }
  nano-file-list,
  .instead {
    flex: 1;
  }
  .instead {
    min-height: 0;
    overflow: auto;
  }
  .instead > .state {
    min-height: 80%;
  }
  .notice {
    margin: 2px var(--gutter) 6px;
    padding-block: 6px;
    --icon-size: 16px;
  }
  .selection-bar,
  .drop-zone span {
    position: absolute;
    bottom: calc(16px + env(safe-area-inset-bottom));
    left: 50%;
    z-index: 3;
    width: max-content;
    max-width: calc(100% - 16px);
    border-radius: var(--radius-large);
    box-shadow: var(--shadow-large);
    translate: -50%;
  }
  .selection-bar {
    gap: 2px;
    padding: 4px;
    border: 1px solid var(--border);
    background: var(--surface-raised);
  }
  .count {
    flex: 1;
    margin-right: 6px;
    padding-right: 14px;
    border-right: 1px solid var(--border);
    font-weight: 600;
    font-variant-numeric: tabular-nums;
  }
  .drop-zone {
    position: absolute;
    inset: 6px;
    z-index: 4;
    border: 2px dashed transparent;
    border-radius: var(--radius-large);
    pointer-events: none;
  }
  .drop-zone.here {
    border-color: var(--accent-text);
    background: color-mix(in srgb, var(--accent) 6%, transparent);
  }
  .drop-zone span,
  .drag-label {
    padding: 8px 14px;
    background: var(--accent);
    color: var(--on-accent);
    font-weight: 500;
  }
  .drag-label {
    position: fixed;
    top: -100px;
    border-radius: var(--radius);
  }
  .add {
    display: none;
  }
  @media (max-width: 760px) {
    .wide-only {
      display: none;
    }
    .toolbar {
      gap: 0;
      padding: 2px 8px 2px var(--gutter);
    }
    .floating {
      position: absolute;
      right: 16px;
      bottom: calc(16px + env(safe-area-inset-bottom));
      z-index: 2;
      display: inline-flex;
      height: 54px;
      padding: 0 14px;
      border-radius: 18px;
      box-shadow: var(--shadow-large);
      --icon-size: 24px;
    }
    .folder:has(.selection-bar) .floating {
      display: none;
    }
    .selection-bar {
      width: 100%;
      gap: 0;
    }
    .selection-bar .quiet {
      width: 44px;
      padding: 0;
      --icon-size: 18px;
    }
    .count {
      margin: 0;
      padding: 0;
      border: 0;
    }
  }
  @media (max-width: 380px) {
    .count .word {
      display: none;
    }
  }
`;
