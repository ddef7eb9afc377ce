import { Parser } from 'htmlparser2';
import type { TextSink } from './text-sink.ts';

const UNSEEN = new Set(['script', 'style', 'template']);
/** These may stand inside a word. Any other element ends one. */
const INLINE = new Set(
  'a abbr b bdi bdo big cite code del dfn em font i ins kbd mark q ruby s samp small span strike strong sub sup time tt u var wbr'.split(
    ' ',
  ),
);

export function readHtml(html: string, sink: TextSink): void {
  let unseen = 0;
  const boundary = (name: string): void => {
    if (!INLINE.has(name)) sink.separate(name === 'td' || name === 'th' ? '\t' : '\n');
  };
  const parser = new Parser(
    {
      onopentagname(name) {
        if (UNSEEN.has(name)) unseen++;
        else if (name !== 'td' && name !== 'th') boundary(name);
      },
      onclosetag(name) {
        if (UNSEEN.has(name)) unseen--;
        else boundary(name);
      },
      ontext(text) {
        if (unseen === 0) sink.write(text.replace(/\s+/g, ' '));
      },
    },
    { recognizeSelfClosing: true },
  );
  parser.end(html);
}
