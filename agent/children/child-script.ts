import path from 'node:path';

/** The built entry point of `NAME.child.ts`. This file and its bundle both lie two folders below the package. */
export function childScript(name: string): string {
  return path.resolve(import.meta.dirname, '../../dist/node', `${name}.child.js`);
}
