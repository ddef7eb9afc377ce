import { readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build, type BuildOptions } from 'esbuild';
import glob from 'fast-glob';
import { dependencies } from '../../package.json';
import { NOTICES, noticesFor } from './notices.ts';

/** What every command loads. Finding and linking their hundreds of files would take longer than most commands. */
const BUNDLED = new Set([
  ...['@noble/ciphers', '@noble/curves', '@noble/hashes', '@scure/base', 'cborg', 'zod'],
  ...['commander', 'env-paths', 'lru-cache', 'mime', 'mitt', 'p-limit', 'proper-lockfile'],
  ...['https-proxy-agent', 'proxy-from-env', 'ws'],
]);

/** Bundled CommonJS packages use it to reach Node's own modules. */
const PROVIDE_REQUIRE = "const require = (await import('node:module')).createRequire(import.meta.url);";

/** One function, which `scripts/nano-share.js` calls. Unlike a module, V8 can load it as bytecode. */
const COMMAND: BuildOptions = {
  entryPoints: ['scripts/cli.ts'],
  format: 'cjs',
  banner: { js: "(function (require, importMeta) { 'use strict';" },
  footer: { js: '})' },
  define: { 'import.meta': 'importMeta' },
  supported: { 'dynamic-import': false },
};

/**
 * Bundles the command as `dist/node/cli.js`, and each `NAME.child.ts`, the entry point of a child process or
 * worker thread, as `dist/node/NAME.child.js`.
 */
export async function buildNode(root: string): Promise<void> {
  const outdir = path.join(root, 'dist/node');
  const children: BuildOptions = {
    entryPoints: await glob('{agent,relay,scripts}/**/*.child.ts', { cwd: root }),
    format: 'esm',
    splitting: true,
    banner: { js: PROVIDE_REQUIRE },
  };
  await rm(outdir, { recursive: true, force: true });
  const inputs = await Promise.all([COMMAND, children].map((options) => bundle(root, outdir, options)));
  await writeFile(path.join(outdir, 'cli.bytecode'), await bytecodeOf(path.join(outdir, 'cli.js')));
  await writeFile(path.join(outdir, NOTICES), await noticesFor(root, inputs.flat()));
}

/** Resolves to the files that went into it. */
async function bundle(root: string, outdir: string, options: BuildOptions): Promise<string[]> {
  const { metafile } = await build({
    ...options,
    metafile: true,
    absWorkingDir: root,
    entryNames: '[name]',
    outdir,
    bundle: true,
    external: Object.keys(dependencies).filter((name) => !BUNDLED.has(name)),
    platform: 'node',
    target: 'node20',
    loader: { '.java': 'text' },
    logLevel: 'error',
  });
  return Object.keys(metafile.inputs);
}

async function bytecodeOf(filename: string): Promise<Buffer> {
  const source = await readFile(filename, 'utf8');
  // Otherwise V8 would leave each function uncompiled until its first call.
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}
