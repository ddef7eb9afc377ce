import { css, type CSSResult } from 'lit';

/** Native controls. A `button` or `a.button` may add `primary`, `danger`, `quiet`, `icon` or `link`. */
export const controlStyles: CSSResult = css`
  button,
  input,
  select,
  textarea {
    color: inherit;
    font: inherit;
  }
  button,
  .button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    min-height: var(--control-height);
    padding: 0 12px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
    color: var(--text);
    font-weight: 500;
    text-decoration: none;
    cursor: pointer;
    --icon-size: 16px;
  }
  :where(button:enabled, .button):hover {
    background-image: linear-gradient(var(--hover), var(--hover));
  }
  button:disabled {
    opacity: 0.5;
    cursor: not-allowed;
  }
  :is(button, .button).primary {
    border-color: transparent;
    background-color: var(--accent);
    color: var(--on-accent);
  }
  :is(button:enabled, .button).primary:not(.danger):hover {
    background: var(--accent-hover);
  }
  :is(button, .button).danger {
    color: var(--danger);
  }
  :is(button, .button).primary.danger {
    background-color: var(--danger-solid);
    color: var(--on-accent);
  }
  :is(button, .button):is(.quiet, .icon, .link) {
    border-color: transparent;
    background-color: transparent;
    box-shadow: none;
  }
  :is(button, .button).icon {
    width: var(--control-height);
    padding: 0;
    color: var(--text-muted);
    --icon-size: 18px;
  }
  button.link {
    min-height: 0;
    padding: 0;
    background: none;
    color: var(--accent-text);
    text-decoration: underline;
  }
  button[aria-pressed='true'].icon {
    background-color: var(--accent-soft);
    color: var(--accent-text);
  }
  :where(input:not([type='checkbox'], [type='radio'], [type='range'], [type='file']), select, textarea) {
    width: 100%;
    min-width: 0;
    min-height: var(--control-height);
    padding: 5px 10px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface);
  }
  :where(input:not([type='checkbox'], [type='radio']), select, textarea):focus-visible {
    outline-offset: -1px;
  }
  :where(input, select, textarea):disabled {
    background: var(--surface-sunken);
    color: var(--text-muted);
  }
  ::placeholder {
    color: var(--text-muted);
  }
  :is(input, textarea)::selection {
    background: var(--accent);
    color: var(--on-accent);
  }
  input[type='checkbox'],
  input[type='radio'] {
    flex: none;
    width: 18px;
    height: 18px;
    margin: 0;
    accent-color: var(--accent);
  }
  input[type='checkbox'] {
    display: inline-grid;
    place-content: center;
    border: 1.5px solid var(--text-muted);
    border-radius: 5px;
    background: var(--surface);
    vertical-align: middle;
    appearance: none;
    cursor: pointer;
  }
  input[type='checkbox']:checked {
    border-color: var(--accent);
    background: var(--accent);
  }
  input[type='checkbox']:checked::before {
    width: 5px;
    height: 9px;
    margin-top: -2px;
    border: solid var(--on-accent);
    border-width: 0 2px 2px 0;
    content: '';
    rotate: 45deg;
  }
  input[type='checkbox']:disabled {
    opacity: 0.4;
    cursor: not-allowed;
  }
  select {
    --stroke: transparent 38%, var(--text-muted) 40% 60%, transparent 62%;
    padding-right: 32px;
    background-image: linear-gradient(45deg, var(--stroke)), linear-gradient(-45deg, var(--stroke));
    background-position:
      right 17px center,
      right 12px center;
    background-repeat: no-repeat;
    background-size: 6px 6px;
    appearance: none;
  }
  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  legend {
    margin-bottom: 6px;
    padding: 0;
    font-weight: 500;
  }
  /* <label class="field">Name <input /> <small>A hint</small></label> */
  .field {
    display: grid;
    gap: 6px;
    font-weight: 500;
  }
  .field > * {
    font-weight: 400;
  }
  .field small,
  .choice small {
    display: block;
    color: var(--text-muted);
  }
  /* <label class="choice"><input type="checkbox" /> <span>Name <small>A hint</small></span></label> */
  .choice {
    display: flex;
    gap: 10px;
    padding: 4px 0;
    cursor: pointer;
  }
  .choice input {
    margin-top: 2px;
  }
  progress {
    width: 100%;
    height: 6px;
    overflow: hidden;
    border: 0;
    border-radius: 3px;
    background: var(--border);
    appearance: none;
  }
  progress::-webkit-progress-bar {
    background: var(--border);
  }
  progress::-webkit-progress-value {
    background: var(--progress-color, var(--accent));
  }
  progress::-moz-progress-bar {
    background: var(--progress-color, var(--accent));
  }
  @media (pointer: coarse) {
    /* Below 16 px, iOS zooms in on a focused field. */
    input,
    select,
    textarea {
      font-size: 1rem;
    }
    .choice {
      padding: 11px 0;
    }
  }
`;
