import { css, type CSSResult } from 'lit';

export const navigationRowStyles: CSSResult = css`
  .entry {
    display: flex;
    flex: 1;
    align-items: center;
    gap: 10px;
    min-width: 0;
    min-height: var(--control-height);
    padding: 0 8px;
    border-radius: var(--radius);
    color: inherit;
    font-weight: 500;
    text-decoration: none;
    outline-offset: -2px;
    --avatar-size: 22px;
  }
  .entry > .icon-svg {
    margin: 0 2px;
    color: var(--text-muted);
  }
  a.entry:hover {
    background: var(--hover);
  }
  a.entry[aria-current='page'] {
    background: var(--accent-soft);
  }
`;

export const groupStyles: CSSResult = css`
  section {
    padding-bottom: 10px;
    border-radius: var(--radius);
  }
  ul {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1px;
    padding: 0;
    list-style: none;
  }
  li,
  .group {
    position: relative;
    display: flex;
  }
  li .entry {
    padding-right: var(--control-height);
  }
  button.icon {
    --icon-size: 16px;
  }
  li > button.icon {
    position: absolute;
    right: 0;
  }
  button.toggle {
    flex: 1;
    justify-content: start;
    gap: 4px;
    min-width: 0;
    padding: 0 8px;
    color: var(--text-muted);
    font-size: 0.75rem;
    font-weight: 600;
    --icon-size: 13px;
  }
  .hint {
    padding: 2px 8px;
  }
  section.target {
    background: var(--accent-soft);
  }
  li.before {
    box-shadow: 0 -2px var(--accent);
  }
  li.after {
    box-shadow: 0 2px var(--accent);
  }
  @media (hover: hover) {
    :is(li, .group):not(:hover, :focus-within) > button.icon {
      opacity: 0.45;
    }
  }
`;
