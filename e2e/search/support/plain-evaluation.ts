import { extensionOf, nameOf, parentOf } from '../../../common/drive/path.ts';
import type { Query } from '../../../common/search/query/query.ts';
import { inForm } from '../../../common/search/words/forms.ts';
import { fold, wordsOf } from '../../../common/search/words/tokens.ts';

export interface PlainFile {
  path: string;
  text: string;
}

/** What a query means, with no index and no plan. It stems English only. */
export function matches(query: Query, file: PlainFile): boolean {
  const zones = [wordsOf(nameOf(file.path)), wordsOf(file.text)];
  const words = zones.flat();
  switch (query.kind) {
    case 'word':
      return words.some(
        (word) => fold(word) === fold(query.word) || inForm(word, 'en') === inForm(query.word, 'en'),
      );
    case 'prefix':
      return words.some((word) => fold(word).startsWith(fold(query.prefix)));
    case 'phrase':
      return zones.some((zone) =>
        ` ${zone.map(fold).join(' ')} `.includes(` ${query.words.map(fold).join(' ')} `),
      );
    case 'type':
      return extensionOf(file.path) === query.type;
    case 'folder':
      return `${fold(parentOf(file.path))}/`.startsWith(`${fold(query.path)}/`);
    case 'group': {
      const holds = (part: Query) => matches(part, file);
      const needsOne = query.must.length === 0 && query.should.length > 0;
      return query.must.every(holds) && !query.mustNot.some(holds) && (!needsOne || query.should.some(holds));
    }
  }
}
