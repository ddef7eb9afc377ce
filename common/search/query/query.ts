import { NanoError } from '../../errors.ts';

export const MAX_QUERY_LENGTH = 2000;
export const MAX_QUERY_DEPTH = 32;

/** What a person asked for. Words are as the tokenizer gives them. */
export type Query =
  | { kind: 'word'; word: string }
  /** These words in a row, unstemmed. */
  | { kind: 'phrase'; words: string[] }
  | { kind: 'prefix'; prefix: string }
  /** A file name's ending, or a family such as `image`. */
  | { kind: 'type'; type: string }
  | { kind: 'folder'; path: string }
  | Group<Query>;

/**
 * Matches what matches all of `must` and none of `mustNot`. Without a `must`, it also needs one of `should`,
 * if there are any. Otherwise `should` only ranks.
 */
export interface Group<Part> {
  kind: 'group';
  must: Part[];
  should: Part[];
  mustNot: Part[];
}

export function group<Part>({ must = [], should = [], mustNot = [] }: Partial<Group<Part>>): Group<Part> {
  return { kind: 'group', must, should, mustNot };
}

/** The error for a malformed query, which says how to mend it. */
export function hint(advice: string): NanoError {
  return new NanoError('invalid-query', advice);
}
