import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const VOCABULARY = 200_000;
const WORDS_PER_DOCUMENT = 150;
const FILES_PER_FOLDER = 500;
const SYLLABLES = [...'bdfgklmnprstvz'].flatMap((consonant) => [...'aiou'].map((vowel) => consonant + vowel));

/** Made-up documents of 150 words, always the same for a number. As in real text, a word's frequency falls with its rank. */
export function writeCorpus(folder: string, from: number, to: number): void {
  for (let number = from; number < to; number++) {
    const file = path.join(folder, pathOf(number));
    if (number % FILES_PER_FOLDER === 0) mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, wordsOf(number).join(' '));
  }
}

/** Queries of every form, made of the words of the first `documents`. Each has at least one hit. */
export function queriesFor(documents: number, count: number): string[] {
  return Array.from({ length: count }, (_, at) => {
    const number = (at * 7919) % documents;
    const [one = '', two, three] = wordsOf(number).slice(at % 100);
    const forms = [
      one,
      `${one} ${two}`,
      `${one} ${two} ${three}`,
      `+${one} +${two}`,
      `"${one} ${two}"`,
      `${one.slice(0, 5)}*`,
    ];
    return [...forms, `${one} in:${path.posix.dirname(pathOf(number))}`][at % (forms.length + 1)] ?? one;
  });
}

function pathOf(number: number): string {
  return `folder-${Math.floor(number / FILES_PER_FOLDER)}/note-${number}.txt`;
}

function wordsOf(number: number): string[] {
  let state = Math.imul(number + 1, 0x9e3779b1);
  return Array.from({ length: WORDS_PER_DOCUMENT }, () => {
    // Marsaglia's xorshift.
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return wordOfRank(Math.floor(VOCABULARY ** ((state >>> 0) / 2 ** 32)));
  });
}

function wordOfRank(rank: number): string {
  let word = '';
  for (let rest = rank + SYLLABLES.length; rest > 0; rest = Math.floor(rest / SYLLABLES.length)) {
    word += SYLLABLES[rest % SYLLABLES.length];
  }
  return word;
}
