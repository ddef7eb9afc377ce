import { isUtf8 } from 'node:buffer';
import { nameProblem, quoted, splitExtension } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';

/** Holds the trash and unfinished uploads, at the top of a drive. */
export const RESERVED_FOLDER = '.nano-share';

const MAX_NAME_BYTES = 255;

// At any depth, since one drive may lie inside another. `.part-` is a copy on its way to another file system.
const RESERVED = /^\.nano-share(\.part-[a-z0-9]+)?[. ]*$/;
const IGNORED_BY_MACOS = /\p{Default_Ignorable_Code_Point}/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i;

export type Normalization = 'default' | 'keep' | 'NFC' | 'NFD' | 'NFKC' | 'NFKD';

/** Also true for the spellings that some file systems take for the same name. */
export function isReserved(name: string): boolean {
  if (/^[!-\-/-~]/.test(name)) return false;
  return RESERVED.test(name.normalize('NFKC').replace(IGNORED_BY_MACOS, '').toLowerCase());
}

/** A name or path as the operating system wants it. */
export function toOsPath(path: string): string | Buffer {
  if (!path.includes('\0')) return path;
  const parts = path.split(/\0(..)/);
  return Buffer.concat(parts.map((part, at) => Buffer.from(part, at % 2 ? 'hex' : 'utf8')));
}

/** The reverse of `toOsPath`. */
export function fromOsPath(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const length = [1, 2, 3, 4].find((tried) => isUtf8(bytes.subarray(at, at + tried)));
    text += length ? bytes.toString('utf8', at, at + length) : `\0${bytes.toString('hex', at, at + 1)}`;
    at += length ?? 1;
  }
  return text;
}

/** Why a computer of this platform cannot store `name`, as a sentence. */
export function hostProblem(name: string, platform: NodeJS.Platform = process.platform): string | undefined {
  const problem = nameProblem(name);
  if (problem) return problem;
  const stored = toOsPath(name);
  if (typeof stored !== 'string') {
    if (platform === 'win32' || platform === 'darwin') return 'This computer stores only Unicode names.';
    if (fromOsPath(stored) !== name) return 'This name escapes bytes that are valid UTF-8.';
  }
  const countsUnits = platform === 'win32' || platform === 'darwin';
  if ((countsUnits ? name.length : Buffer.byteLength(stored)) > MAX_NAME_BYTES) {
    return `This name is too long: the limit is ${MAX_NAME_BYTES} ${countsUnits ? 'characters' : 'bytes'}.`;
  }
  return platform === 'win32' ? windowsProblem(name) : undefined;
}

function windowsProblem(name: string): string | undefined {
  if (/[<>:"\\|?*\p{Cc}]/u.test(name)) return 'Windows allows none of < > : " \\ | ? * in a name.';
  if (/[. ]$/.test(name)) return 'Windows allows no dot or space at the end of a name.';
  return WINDOWS_DEVICE.test(name) ? 'Windows keeps this name for a device.' : undefined;
}

export function normalizeName(
  name: string,
  form: Normalization,
  platform: NodeJS.Platform = process.platform,
): string {
  if (form === 'keep' || name.includes('\0')) return name;
  return name.normalize(form === 'default' ? (platform === 'darwin' ? 'NFD' : 'NFC') : form);
}

/** Check after normalising: NFKC turns `／` into a slash and `‥` into two dots. */
export function checkNewName(name: string): void {
  const problem = isReserved(name) ? 'Nano keeps this name for its own use.' : hostProblem(name);
  if (problem)
    throw new NanoError('invalid-name', `${quoted(name.slice(0, 80))} cannot be stored. ${problem}`);
}

/** `report (remark).pdf`, shortened so that it can still be stored. */
export function nameWithRemark(name: string, remark: string, isFolder: boolean): string {
  const [stem, extension] = isFolder ? [name, ''] : splitExtension(name);
  const characters = stem.match(/\0..|./gsu) ?? [];
  const build = (): string => `${characters.join('')} (${remark})${extension}`;
  while (characters.length > 0 && Buffer.byteLength(toOsPath(build())) > MAX_NAME_BYTES) characters.pop();
  return build();
}
