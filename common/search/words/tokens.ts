/** A longer run of letters counts as several words in a row. */
const MAX_WORD_LENGTH = 64;

// In these scripts every character is a word of its own, and a typed word is a phrase of them.
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ーｰ]`;
const LETTER = String.raw`[\p{L}\p{N}]`;
/** Accents, soft hyphens and joiners belong to the letter before them. */
const ATTACHED = String.raw`[\p{M}\p{Join_Control}\u00ad\u2060\uff9e\uff9f]`;
const SPACED_LETTER = `(?:[a-zA-Z0-9]|(?![\\0-\\x7f]|${UNSPACED})${LETTER})`;
const WORD = new RegExp(
  [
    `${SPACED_LETTER}(?:${SPACED_LETTER}|${ATTACHED}){0,${MAX_WORD_LENGTH - 1}}`,
    `${LETTER}${ATTACHED}{0,8}`,
    String.raw`(?![©®™])\p{Extended_Pictographic}|\p{Regional_Indicator}{2}`,
  ].join('|'),
  'gu',
);

const ASCII_INITIALS = 'abcdefghijklmnopqrstuvwxyz0123456789';
const ASCII_SEPARATOR = String.raw`[\0-/:-@[-\x60{-\x7f]`;
const NOT_ASCII = /[^ -~]/;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{White_Space}\u0640]/gu;
/** Latin, Greek and Cyrillic accents, and Hebrew and Arabic vowel points. Other marks change the letter. */
const ACCENT = /[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]/g;
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ı: 'i',
  ł: 'l',
  þ: 'th',
  ς: 'σ',
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

export interface Token {
  /** In lower case, with its accents. */
  word: string;
  start: number;
  end: number;
}

/** The words of a text that is in NFC, with their places. It leaves out those that `passOver` matches. */
export function* tokenize(text: string, passOver?: RegExp): Generator<Token> {
  for (let at = 0; ;) {
    if (passOver) passOver.lastIndex = at;
    WORD.lastIndex = passOver?.test(text) ? passOver.lastIndex : at;
    const match = WORD.exec(text);
    if (!match) return;
    at = WORD.lastIndex;
    const word = spelling(match[0]);
    if (word) yield { word, start: match.index, end: at };
  }
}

/** For `tokenize`: a run of plain ASCII words, none of which starts with one of these small letters or digits. */
export function wordsWithout(initials: ReadonlySet<string>): RegExp {
  const others = [...ASCII_INITIALS].filter((initial) => !initials.has(initial)).join('');
  const word = `[${others}][a-z0-9]{0,${MAX_WORD_LENGTH - 1}}`;
  // The bound keeps the matcher's stack small.
  return new RegExp(`(?:${ASCII_SEPARATOR}*${word}(?=${ASCII_SEPARATOR})){1,1000}`, 'iy');
}

/** The words of any text. Every engine indexes these, and every query is made of them. */
export function wordsOf(text: string): string[] {
  return (text.normalize().match(WORD) ?? []).map(spelling).filter(Boolean);
}

/** Without case and accents: `Zürich` becomes `zurich`. */
export function fold(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  const plain = text.normalize('NFKD').toLowerCase().replace(ACCENT, '');
  return plain.replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter).normalize() || text;
}

/** `ScanInvoice2026` as `Scan Invoice 2026`: people run the words of a file's name together. */
export function splitRunTogether(name: string): string {
  return name.replace(
    /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})|(?<=\p{L})(?=\d)|(?<=\d)(?=\p{L})/gu,
    ' ',
  );
}

function spelling(found: string): string {
  if (!NOT_ASCII.test(found)) return found.toLowerCase();
  return found.replace(INVISIBLE, '').normalize('NFKC').toLowerCase().replaceAll(' ', '');
}
