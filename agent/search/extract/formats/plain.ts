import { stripVTControlCharacters } from 'node:util';
import { extensionOf } from '../../../../common/drive/path.ts';

const JSON_ENDINGS = ['json', 'jsonl', 'ndjson', 'geojson', 'ipynb'];
const JSON_ESCAPE = /\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g;

/** Plain text without the codes that would split or hide its words: a terminal's colours, and JSON's escapes. */
export function withoutCodes(name: string, text: string): string {
  const isJson = JSON_ENDINGS.includes(extensionOf(name));
  return stripVTControlCharacters(
    isJson ? text.replace(JSON_ESCAPE, (escape) => JSON.parse(`"${escape}"`)) : text,
  );
}
