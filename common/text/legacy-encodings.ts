import { analyse } from 'chardet';
import { decodeBytes, type Encoding, encodingNamed } from './encodings.ts';

// chardet's statistics need a few hundred characters, and it does not know DOS Cyrillic. So each candidate
// is first judged by how much of the sample it turns into possible words, and chardet settles close calls.

/** The share of the sample's non-ASCII text, from 0 to 1, that looks right in this encoding. */
type Fit = (text: string, sample: Uint8Array) => number;

const WORD_BREAKS = /[^A-Za-z\u0080-\uffff]|[\u00a0‘’‚“”„«»–—…•€£°§©®™±×·¿¡№،؟]|(?<=m)[²³]|(?<![a-z])[µ¼½¾]/;
const NOT_ASCII = /[\u0080-\uffff]/g;
const ONE_CASE_OR_CAPITALISED = /^(?:\p{Lu}?\P{Lu}+|\P{Ll}+)$/u;
const CHARDET_WEIGHT = 0.3;

function countNotAscii(text: string): number {
  return text.match(NOT_ASCII)?.length ?? 0;
}

function wordFit(isWord: (word: string) => boolean): Fit {
  return (text) => {
    const misfits = text
      .split(WORD_BREAKS)
      .filter((word) => countNotAscii(word) > 0 && !(ONE_CASE_OR_CAPITALISED.test(word) && isWord(word)));
    return 1 - countNotAscii(misfits.join('')) / countNotAscii(text);
  };
}

/** Words of plain letters with some accented ones, which must all come from one of the alphabets. */
function latin(...alphabets: string[]): Fit {
  const fits = alphabets.map((accented) => {
    const letters = new RegExp(`^[a-z${accented}]+$`, 'i');
    return wordFit((word) => letters.test(word) && (word.length < 3 || /[a-z]/i.test(word)));
  });
  return (text, sample) => Math.max(...fits.map((fit) => fit(text, sample)));
}

/** Words in one script. Scripts that share byte ranges differ in which letters are frequent. */
function script(letters: RegExp, frequent: RegExp): Fit {
  const words = wordFit((word) => letters.test(word));
  return (text, sample) => {
    const frequentShare = (text.match(frequent)?.length ?? 0) / countNotAscii(text);
    return words(text, sample) * Math.min(1, 0.6 + frequentShare * 0.7);
  };
}

/** Two-byte encodings keep punctuation and everyday characters in known ranges. */
function twoByte(isEveryday: (lead: number, trail: number) => boolean): Fit {
  return (_text, sample) => {
    let characters = 0;
    let everyday = 0;
    for (let index = 0; index < sample.length; index++) {
      const lead = sample[index] ?? 0;
      if (lead < 0x80) continue;
      characters++;
      if (isEveryday(lead, sample[++index] ?? 0)) everyday++;
    }
    return everyday / characters;
  };
}

function within(byte: number, first: number, last: number): boolean {
  return byte >= first && byte <= last;
}

function euc(lastSymbolRow: number, lastEverydayRow: number): Fit {
  return twoByte(
    (lead, trail) =>
      trail > 0xa0 && (within(lead, 0xa1, lastSymbolRow) || within(lead, 0xb0, lastEverydayRow)),
  );
}

const centralEuropean = latin('áéíóöőúüű', 'ąćęłńóśźż', 'áäčďéěíĺľňóôŕřšťúůýž', 'čćđšž', 'ăâîşţ');
const cyrillic = script(/^[а-яёіїєґў]+$/i, /[оеаинтсрвл]/gi);

/** The earlier candidate wins a tie. */
const CANDIDATES: [Encoding, Fit][] = [
  ['windows-1252', latin('àáâãäåæçèéêëíîïñóôõöøùúûüßœºª', 'àèéìòù', 'áðéíóúýþæö')],
  ['gb18030', euc(0xa3, 0xd7)],
  ['shift_jis', twoByte((lead) => within(lead, 0x81, 0x83) || within(lead, 0x88, 0x98))],
  ['euc-jp', euc(0xa5, 0xcf)],
  ['euc-kr', euc(0xa3, 0xc8)],
  ['big5', twoByte((lead) => within(lead, 0xa1, 0xc6))],
  ['windows-1250', centralEuropean],
  ['iso-8859-2', centralEuropean],
  ['windows-1251', cyrillic],
  ['koi8-r', cyrillic],
  ['ibm866', cyrillic],
  ['iso-8859-5', cyrillic],
  ['windows-1254', latin('âçğıİîöşûü')],
  ['windows-1257', latin('ąčęėįšųūž', 'āčēģīķļņšūž')],
  ['windows-1253', script(/^\p{Script=Greek}+$/u, /[αάοόεέιίτνσςη]/gi)],
  ['windows-1255', script(/^[ךםןףץ]?$|^[^ךםןףץ\P{Script=Hebrew}]+[ךםןףץ]?$/u, /[יוהמלארתבש]/g)],
  ['windows-1256', script(/^\p{Script=Arabic}+$/u, /[اليمونربت]/g)],
  ['windows-874', script(/^\p{Script=Thai}+$/u, /[านรอกเงมยวสด]/g)],
];

/** chardet names the ISO cousin of a Windows code page whenever the sample fits both. */
const COUSINS: Record<string, Encoding> = {
  'ISO-8859-2': 'windows-1250',
  'ISO-8859-6': 'windows-1256',
  'ISO-8859-7': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
};

/** The likeliest encoding of text that is neither ASCII nor Unicode. */
export function guessLegacyEncoding(sample: Uint8Array): Encoding {
  const matches = analyse(sample);
  const scored = CANDIDATES.map(([encoding, fit]) => {
    const text = decodeBytes(sample, encoding, true);
    const match = matches.find(({ name }) => COUSINS[name] === encoding || encodingNamed(name) === encoding);
    const impossible = (text.match(/[\ufffd\u0080-\u009f]/g)?.length ?? 0) / countNotAscii(text);
    const score = fit(text, sample) - 2 * impossible + (CHARDET_WEIGHT * (match?.confidence ?? 0)) / 100;
    return { encoding, score: Number.isNaN(score) ? -Infinity : score };
  });
  return scored.reduce((best, next) => (next.score > best.score ? next : best)).encoding;
}
