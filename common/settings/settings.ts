import { type Document, isMap, isNode, isScalar, isSeq, parseDocument, visit } from 'yaml';
import * as z from 'zod';
import { messageOf, NanoError } from '../errors.ts';
import { newerFormat } from '../store/format.ts';
import { decodeSettingsText, encodeSettingsText } from './settings-text.ts';
import { describeIssue } from './wording.ts';

export const MAX_SETTINGS_BYTES = 4 * 1024 * 1024;
/** Any file may say so in a key `format`. */
const FORMAT = 1;

/** Reads a YAML file's bytes. A key with no value counts as not set. An error names `file` and the line. */
export function parseSettings<T>(bytes: Uint8Array, schema: z.ZodType<T>, file: string): T {
  if (bytes.length > MAX_SETTINGS_BYTES) {
    throw new NanoError('invalid-config', `${file} is over the limit of ${MAX_SETTINGS_BYTES} bytes.`);
  }
  const { text } = decodeSettingsText(bytes);
  const refuse = (offset: number, problem: string): NanoError => {
    const line = text.slice(0, offset).split('\n').length;
    return new NanoError('invalid-config', `${file}, line ${line}: ${problem}`);
  };

  const pasted = text.search(/^[ -]*(\w+: *)?\u00a0/m);
  if (pasted >= 0) throw refuse(pasted, 'there is a no-break space, as from a web page. Type a plain space.');
  const document = parseDocument(text, { prettyErrors: false, logLevel: 'error' });
  const [error] = document.errors;
  if (error) throw refuse(error.pos[0], describeSyntaxError(error.code, error.message));
  const undecodable = findUndecodable(document);
  if (undecodable !== undefined) throw refuse(undecodable, 'this is not UTF-8. Save the file as UTF-8.');

  const format = isMap(document.contents) && document.get('format');
  if (typeof format === 'number' && format > FORMAT) throw newerFormat(file, format, FORMAT);
  if (format === FORMAT) document.delete('format');

  const check = (): z.ZodSafeParseResult<T> => {
    try {
      const reviver = (key: unknown, item: unknown): unknown =>
        item === null && !isIndex(key) ? undefined : item;
      return schema.safeParse(document.toJS({ reviver }) ?? {});
    } catch (cause) {
      throw refuse(Math.max(0, text.search(/(?<=\s)\*\S/)), `${messageOf(cause)}.`); // An alias is at fault.
    }
  };
  let result = check();
  if (!result.success) {
    for (const issue of result.error.issues) unquoteNumber(document, issue);
    result = check();
  }
  if (result.success) return result.data;
  const [issue] = result.error.issues as [z.core.$ZodIssue];
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
  throw refuse(offsetOf(document, path), describeIssue(issue, schema));
}

/** Changes a file that `parseSettings` accepts, and keeps its comments, encoding and line ends. */
export function editSettings(bytes: Uint8Array, edit: (document: Document) => void): Uint8Array {
  const saved = decodeSettingsText(bytes);
  const document = parseDocument(saved.text);
  edit(document);
  return encodeSettingsText({ ...saved, text: document.toString({ lineWidth: 0 }) });
}

/** True or false, also as people write it in older YAML: `yes`, `no`, `on`, `off`. */
export const switchSchema = z.union([z.boolean(), z.stringbool()], 'must be true or false');

/** A number in quotes is that number, where a number is wanted. */
function unquoteNumber(document: Document, issue: z.core.$ZodIssue): void {
  if (issue.code !== 'invalid_type' || !['number', 'int'].includes(issue.expected)) return;
  const node = document.getIn(issue.path, true);
  if (isScalar(node) && /^\s*\d+(\.\d+)?\s*$/.test(String(node.value))) node.value = Number(node.value);
}

function isIndex(key: unknown): boolean {
  return /^\d+$/.test(String(key));
}

function describeSyntaxError(code: string, message: string): string {
  if (code === 'BAD_DQ_ESCAPE') return `${message}. Put a Windows path in 'single quotes', or in none.`;
  if (code === 'DUPLICATE_KEY') return 'this key is set twice.';
  if (code === 'MULTIPLE_DOCS') return 'a second document begins here. Remove the "---".';
  return `${message}.`;
}

/** Comments may be in any encoding; a value that was guessed at would name the wrong folder. */
function findUndecodable(document: Document): number | undefined {
  let offset: number | undefined;
  visit(document, {
    Scalar(_, node) {
      if (String(node.value).includes('\ufffd')) offset ??= node.range?.[0];
    },
  });
  return offset;
}

/** Where the deepest part of `path` that the file has begins. */
function offsetOf(document: Document, path: PropertyKey[]): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    const pair = isMap(node) && node.items.find(({ key }) => isScalar(key) && String(key.value) === step);
    const start = pair ? pair.key : isSeq(node) && node.get(step, true);
    if (!isNode(start)) break;
    offset = start.range?.[0] ?? offset;
    node = pair ? pair.value : start;
  }
  return offset;
}
