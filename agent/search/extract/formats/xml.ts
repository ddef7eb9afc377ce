import { Parser } from 'htmlparser2';
import type { TextSink } from './text-sink.ts';

const PIECE_BYTES = 2 ** 20;

/** Names come without their namespace prefix. */
export interface XmlListener {
  open?(name: string, attributes: Record<string, string>): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** Where a vocabulary keeps its text. */
export interface Vocabulary {
  /** Only what stands inside one of these is text. */
  holders: string[];
  /** Nothing inside these is. */
  skipped: string[];
  /** What an element stands for, written where it ends. */
  endings: Record<string, '\n' | '\t' | ' ' | '-'>;
  /** These may start in the middle of a line, as a footnote does. */
  starts: string[];
}

export function parseXml(bytes: Uint8Array, listener: XmlListener): void {
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  const parser = new Parser(
    {
      onopentag: (name, attributes) => listener.open?.(local(name), attributes),
      onclosetag: (name) => listener.close?.(local(name)),
      ontext: (text) => listener.text?.(text),
    },
    { xmlMode: true },
  );
  const decoder = new TextDecoder({ 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0] ?? 0] ?? 'utf-8');
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    parser.write(decoder.decode(bytes.subarray(at, at + PIECE_BYTES), { stream: true }));
  }
  parser.end();
}

export function readXmlText(
  bytes: Uint8Array,
  { holders, skipped, endings, starts }: Vocabulary,
  sink: TextSink,
): void {
  let [held, hidden] = [0, 0];
  const track = (name: string, step: number): void => {
    if (holders.includes(name)) held += step;
    if (skipped.includes(name)) hidden += step;
  };
  parseXml(bytes, {
    open(name) {
      track(name, 1);
      if (starts.includes(name) && hidden === 0) sink.separate('\n');
    },
    close(name) {
      const ending = hidden === 0 && Object.hasOwn(endings, name) ? endings[name] : undefined;
      if (ending === '\n' || ending === '\t') sink.separate(ending);
      else if (ending) sink.write(ending);
      track(name, -1);
    },
    text(text) {
      if (held > 0 && hidden === 0) sink.write(text);
    },
  });
}
