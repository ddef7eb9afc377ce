import { html, type TemplateResult } from 'lit';

export function logo(pixels: number): TemplateResult {
  return html`<span
    class="row"
    style="font-size: ${pixels * 0.64}px; font-weight: 650; letter-spacing: -0.02em"
  >
    <img src="icon.svg" alt="" width=${pixels} height=${pixels} />Nano
  </span>`;
}
