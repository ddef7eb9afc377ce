import { rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';
import glob from 'fast-glob';
import { dependencies } from '../../package.json';
import { NOTICES, noticesFor } from './notices.ts';

/** What every command loads. Finding and linking their hundreds of files would take longer than most commands. */
const BUNDLED =
  /^(zod|@noble\/.*|@scure\/base|cborg|commander|mitt|p-limit|lru-cache|env-paths|ws|proper-lockfile|https-proxy-agent|proxy-from-env)$/;

/** Bundled CommonJS packages use it to reach Node's own modules. */
const PROVIDE_REQUIRE = "const require = (await import('node:module')).createRequire(import.meta.url);";

/**
 * Bundles the command as `dist/node/cli.js`, and each `NAME.child.ts`, the entry point of a child process or
 * worker thread, as `dist/node/NAME.child.js`.
 */
export async function buildNode(root: string): Promise<void> {
  const outdir = path.join(root, 'dist/node');
  const children = await glob('{agent,relay,scripts}/**/*.child.ts', { cwd: root });
  await rm(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    metafile: true,
    absWorkingDir: root,
    entryPoints: ['scripts/cli.ts', ...children],
    entryNames: '[name]',
    outdir,
    bundle: true,
    splitting: true,
    external: Object.keys(dependencies).filter((name) => !BUNDLED.test(name)),
    banner: { js: PROVIDE_REQUIRE },
    platform: 'node',
    target: 'node20',
    format: 'esm',
    loader: { '.java': 'text' },
    logLevel: 'error',
  });
  await writeFile(path.join(outdir, NOTICES), await noticesFor(root, Object.keys(metafile.inputs)));
}
