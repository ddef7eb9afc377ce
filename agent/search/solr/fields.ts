import { type Field, ZONES } from '../../../common/search/documents.ts';
import { BM25 } from '../../../common/search/query/plan.ts';
import { PHRASE_FORMS } from '../../../common/search/words/forms.ts';

// Every name starts with `nano_`, so that a collection can hold other things too.

/** The agent that a document belongs to. */
export const OWNER_FIELD = 'nano_owner';
export const LABELS_FIELD = 'nano_labels';
export const SERIAL_FIELD = 'nano_serial';
/** Only in the one document that says how far the index has got. */
export const POSITION_FIELD = 'nano_position';

export function fieldName({ zone, form }: Field): string {
  return `nano_${zone}_${form}`;
}

/**
 * Words reach Solr already split, folded and stemmed, by the code that Lunr uses. That is why both find the
 * same files.
 */
const WORDS = {
  name: 'nano_words',
  class: 'solr.TextField',
  analyzer: { tokenizer: { class: 'solr.WhitespaceTokenizerFactory', maxTokenLen: '4096' } },
  similarity: { class: 'solr.BM25SimilarityFactory', k1: String(BM25.k1), b: String(BM25.b) },
};
const UNSTORED = { indexed: true, stored: false };
const PHRASE_FIELDS = ZONES.flatMap((zone) => PHRASE_FORMS.map((form) => fieldName({ zone, form })));

/** For Solr's Schema API. */
export const SCHEMA_COMMANDS = {
  'add-field-type': [
    WORDS,
    { name: 'nano_string', class: 'solr.StrField', docValues: false },
    { name: 'nano_number', class: 'solr.LongPointField', docValues: true },
  ],
  'add-field': [
    { name: OWNER_FIELD, type: 'nano_string', ...UNSTORED },
    { name: LABELS_FIELD, type: 'nano_string', ...UNSTORED, multiValued: true },
    { name: SERIAL_FIELD, type: 'nano_number', indexed: false, stored: false, useDocValuesAsStored: true },
    { name: POSITION_FIELD, type: 'nano_string', indexed: false, stored: true },
    ...PHRASE_FIELDS.map((name) => ({ name, type: WORDS.name, ...UNSTORED })),
  ],
  // The stems, of whichever languages.
  'add-dynamic-field': ZONES.map((zone) => ({
    name: `nano_${zone}_*`,
    type: WORDS.name,
    ...UNSTORED,
    omitPositions: true,
  })),
};
