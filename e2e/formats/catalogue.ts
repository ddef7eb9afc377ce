import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import glob from 'fast-glob';
import type * as z from 'zod';

const COMMON = path.resolve(import.meta.dirname, '../../common');

export interface Definition {
  name: string;
  kind: 'call' | 'notice' | 'room operation' | 'admin operation';
  /** A call's parameters, or a notice's payload. */
  input: z.ZodType;
  result?: z.ZodType;
}

/** Every message that crosses a network. They are found in the source, so that a new one needs no entry here. */
export async function loadCatalogue() {
  const definitions: Definition[] = [];
  for (const file of (
    await glob('**/*.ts', { cwd: COMMON, ignore: ['**/*.test.ts'], absolute: true })
  ).sort()) {
    if (!/= define(Call|Notice|\w+Operation)\(/.test(await readFile(file, 'utf8'))) continue;
    for (const exported of Object.values(await import(pathToFileURL(file).href))) {
      const { name, params, payload, result, needs } = (exported ?? {}) as Record<string, never>;
      if (name && (params || payload))
        definitions.push({ name, kind: kindOf(payload, needs), input: params ?? payload, result });
    }
  }
  return definitions;
}

function kindOf(payload: unknown, needs: string | undefined): Definition['kind'] {
  if (payload) return 'notice';
  if (!needs) return 'call';
  return ['owner', 'admin'].includes(needs) ? 'admin operation' : 'room operation';
}
