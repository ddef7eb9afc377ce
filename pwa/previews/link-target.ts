import { joinPath, splitPath } from '../../common/drive/path.ts';

export type LinkTarget = { kind: 'outside'; url: string } | { kind: 'drive'; path: string };

const SCHEME = /^([a-z][a-z\d+.-]*:|\/\/)/i;
const SAFE_SCHEME = /^(https?|mailto|tel):/i;

/** Where a link in a document that lies in `folder` leads. Undefined if it must lead nowhere. */
export function linkTarget(folder: string, reference: string): LinkTarget | undefined {
  if (SCHEME.test(reference))
    return SAFE_SCHEME.test(reference) ? { kind: 'outside', url: reference } : undefined;
  const relative = reference.replace(/[?#].*/s, '');
  if (relative === '') return undefined;

  const names = relative.startsWith('/') ? [] : splitPath(folder);
  for (const name of unescaped(relative).split('/')) {
    if (name === '..' && names.length === 0) return undefined;
    if (name === '..') names.pop();
    else if (name !== '.') names.push(name);
  }
  return { kind: 'drive', path: joinPath(...names) };
}

function unescaped(reference: string): string {
  try {
    return decodeURIComponent(reference);
  } catch {
    return reference; // A bare percent sign.
  }
}
