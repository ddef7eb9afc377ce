import { type CSSResultGroup, type CSSResultOrNative, LitElement } from 'lit';
import { controlStyles } from './styles/controls.ts';
import { layoutStyles } from './styles/layout.ts';
import { textStyles } from './styles/text.ts';

/** The base of every element. The shared styles come before its own `static styles`. */
export class NanoElement extends LitElement {
  protected static override finalizeStyles(styles: CSSResultGroup = []): CSSResultOrNative[] {
    return super.finalizeStyles([textStyles, controlStyles, layoutStyles, styles]);
  }

  protected emit<Detail>(type: string, detail?: Detail): void {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }
}
