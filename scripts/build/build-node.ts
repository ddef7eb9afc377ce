import { rm } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';
import glob from 'fast-glob';

/**
 * Bundles the command as `dist/node/cli.js`, and each `NAME.child.ts`, the entry point of a child process or
 * worker thread, as `dist/node/NAME.child.js`.
 */
export async function buildNode(root: string): Promise<void> {
  const outdir = path.join(root, 'dist/node');
  const children = await glob('{agent,relay,scripts}/**/*.child.ts', { cwd: root });
  await rm(outdir, { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints: ['scripts/cli.ts', ...children],
    entryNames: '[name]',
    outdir,
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    format: 'esm',
    loader: { '.java': 'text' },
    logLevel: 'error',
  });
}
