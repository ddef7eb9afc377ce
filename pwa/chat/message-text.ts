import { html } from 'lit';

// An address ends before closing punctuation, which more likely belongs to the sentence.
const ADDRESS = /(https?:\/\/[^\s<>"\p{Cf}]*[^\s<>"\p{Cf}.,;:!?)\]'])/u;

/** A message's text, with web addresses as links and nothing else interpreted. */
export function linkedText(text: string): unknown[] {
  return text.split(ADDRESS).map((part, at) => {
    return at % 2 === 0 ? part : html`<a href=${part} target="_blank" rel="noopener noreferrer">${part}</a>`;
  });
}
