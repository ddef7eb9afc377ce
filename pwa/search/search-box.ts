import { customElement, property } from 'lit/decorators.js';
import { NanoElement } from '../ui/element.ts';

@customElement('nano-search-box')
export class SearchBox extends NanoElement {
  @property() room?: string;
}
