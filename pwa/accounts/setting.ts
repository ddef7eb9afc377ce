import { html, type TemplateResult } from 'lit';

/** One row of a settings card. Its element needs `settingStyles`. */
export function setting(title: unknown, text: unknown, controls: unknown): TemplateResult {
  return html`<li class="setting">
    <div class="grow">
      <h3 class="row wrap">${title}</h3>
      <p class="muted">${text}</p>
    </div>
    ${controls}
  </li>`;
}
