import { html, type TemplateResult } from 'lit';
import { encode } from 'uqr';

/** Always dark on light, which is what cameras read best. */
export function qrCode(text: string, label: string, pixels = 184): TemplateResult {
  const { data, size } = encode(text, { border: 3 });
  const squares = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')));
  return html`<svg
    role="img"
    aria-label=${label}
    viewBox="0 0 ${size} ${size}"
    width=${pixels}
    height=${pixels}
    shape-rendering="crispEdges"
    style="flex: none; border-radius: var(--radius); background: white"
  >
    <path d=${squares.join('')} fill="black" />
  </svg>`;
}
