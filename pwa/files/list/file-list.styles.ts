import { css, type CSSResult } from 'lit';

export const fileListStyles: CSSResult = css`
  :host {
    position: relative;
    min-height: 0;
  }
  .scroller {
    position: absolute;
    inset: 0;
    padding: 0 calc(var(--gutter) - 8px);
    overflow: hidden auto;
    overflow-anchor: none;
    outline: none;
    -webkit-user-select: none;
    user-select: none;
    -webkit-touch-callout: none;
  }
  /* The margin lets the last row clear a toast or the transfers panel. */
  .canvas {
    margin-bottom: 96px;
    contain: strict;
  }
  .window {
    display: grid;
    grid-template-columns: repeat(var(--columns), minmax(0, 1fr));
    grid-auto-rows: var(--row-height);
  }
  .item {
    position: relative;
    border-radius: var(--radius);
    outline-offset: -2px;
  }
  .scroller:focus-visible .cursor,
  .item[data-drop-target] {
    outline: 2px solid var(--accent-text);
    outline-offset: -2px;
  }
  .item[aria-selected='true'],
  .item[data-drop-target] {
    background: var(--accent-soft);
  }
  @media (hover: hover) {
    .item[aria-selected='false']:not([data-drop-target]):hover {
      background: var(--hover);
    }
  }
  a.name {
    color: inherit;
    font-weight: 500;
    text-decoration: none;
    white-space: pre;
  }
  a.name[href]:hover {
    text-decoration: underline;
  }
  .away .name {
    color: var(--text-muted);
    font-weight: 400;
  }
  .away nano-thumbnail {
    opacity: 0.45;
  }
  .fact {
    color: var(--text-muted);
    font-size: 0.8125rem;
    font-variant-numeric: tabular-nums;
  }
  .mark {
    display: inline-flex;
    color: var(--text-muted);
    --icon-size: 14px;
  }
  .mark.kept {
    color: var(--success);
  }
  .pick {
    display: grid;
    place-items: center;
    align-self: stretch;
  }
  .tick {
    display: grid;
    place-items: center;
    width: 16px;
    height: 16px;
    border: 1px solid var(--border-strong);
    border-radius: 5px;
    background: var(--surface);
    color: transparent;
    --icon-size: 12px;
  }
  [aria-selected='true'] .tick,
  .tick:is([aria-checked='true'], [aria-checked='mixed']) {
    border-color: transparent;
    background: var(--accent);
    color: var(--on-accent);
  }

  .header,
  .rows .item {
    display: grid;
    grid-template-columns: 32px minmax(0, 1fr) 170px 90px 48px;
    align-items: center;
    column-gap: 4px;
  }
  .header {
    position: sticky;
    top: 0;
    z-index: 1;
    height: 36px;
    border-bottom: 1px solid var(--border);
    background: var(--surface);
  }
  .header button {
    min-height: 28px;
    margin: 0 -6px;
    padding: 0 6px;
    color: var(--text-muted);
    font-size: 0.8125rem;
    --icon-size: 14px;
  }
  .header [aria-sort] button {
    color: var(--text);
  }
  .size,
  .more {
    justify-self: end;
  }
  .title {
    display: flex;
    align-items: center;
    gap: 12px;
    min-width: 0;
  }
  .rows nano-thumbnail {
    width: 28px;
    height: 28px;
    border-radius: 5px;
    --icon-size: 22px;
  }
  .rows.compact .item {
    grid-template-columns: minmax(0, 1fr) 44px;
    padding-left: 8px;
  }
  .rows.compact nano-thumbnail {
    width: 40px;
    height: 40px;
    border-radius: 8px;
    --icon-size: 28px;
  }

  .tiles .item {
    display: grid;
    grid-template: minmax(0, 1fr) 46px / minmax(0, 1fr) auto;
    align-items: center;
    margin: 2px;
    padding: 6px 6px 2px;
    border-radius: var(--radius-large);
  }
  .tiles .picture {
    grid-column: 1 / -1;
    height: 100%;
  }
  .tiles nano-thumbnail {
    height: 100%;
    border-radius: var(--radius);
    background: var(--surface-sunken);
    box-shadow: inset 0 0 0 1px var(--border);
    --icon-size: 44px;
  }
  .tiles .title {
    padding-left: 2px;
    line-height: 1.35;
  }
  .tiles .more {
    margin-right: -4px;
  }
  .tiles .pick {
    position: absolute;
    inset: 6px auto auto 6px;
    z-index: 1;
    width: 34px;
    height: 34px;
  }
  .tiles:not(.selecting) .item:not(:hover) .pick {
    opacity: 0;
  }
  .placeholder .skeleton {
    grid-column: 1 / -1;
    margin: 0 8px;
  }
`;
