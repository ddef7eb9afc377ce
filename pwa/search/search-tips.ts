import { html, type TemplateResult } from 'lit';

const TIPS = [
  ['lease roof', 'either word, and files with both first'],
  ['+lease +roof', 'both words'],
  ['lease -draft', 'lease, but not draft'],
  ['"flat roof"', 'these words in a row'],
  ['repo*', 'words that start this way'],
  ['type:pdf', 'one type, or image, video, document…'],
  ['in:Invoices/2026', 'inside one folder'],
  ['(lease AND roof) OR gutter', 'any mix, with AND, OR and NOT'],
];

export function searchTips(): TemplateResult {
  return html`<section class="card stack" aria-labelledby="tips">
    <h2 id="tips">Ways to search</h2>
    <dl>
      ${TIPS.map(
        ([example, meaning]) =>
          html`<dt><code>${example}</code></dt>
            <dd class="muted">${meaning}</dd>`,
      )}
    </dl>
  </section>`;
}
