// Plain JavaScript with no imports from packages: this runs before any is installed.
import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { ROOT, run } from './programs.js';

const SOURCES = ['common', 'relay', 'agent', 'pwa', 'public', 'scripts'];
const BUILT = ['dist/node/cli.js', 'dist/app/build.json'];

/** Standard output is left to the command that follows, which may be printing JSON. */
const QUIETLY = { stdio: [0, 2, 2] };

/** Installs the packages and builds, each only if what it comes from has changed. */
export async function prepareCheckout() {
  checkNode();
  const installed = modified('node_modules/.package-lock.json');
  if (installed < modified('package-lock.json') || modified('node_modules/esbuild') === 0) {
    console.error('Installing packages…');
    const flags = ['--include=dev', '--ignore-scripts'];
    await run(['npm', 'ci', ...flags, '--no-audit', '--no-fund', '--loglevel=error'], QUIETLY);
  }
  if (Math.min(...BUILT.map(modified)) < newestSource()) {
    console.error('Building…');
    await run([process.execPath, '--import', 'tsx', 'scripts/build/build.ts'], QUIETLY);
  }
}

/**
 * Ends the process with one line when `work` fails.
 * @param {() => Promise<void>} work
 */
export async function orExit(work) {
  try {
    await work();
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  }
}

function checkNode() {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major === 20 ? minor < 20 : major < 20)
    throw new Error(`Nano needs Node 20.20 or later, not ${process.version}.`);
}

function newestSource() {
  const files = SOURCES.flatMap((folder) => {
    return readdirSync(path.join(ROOT, folder), { recursive: true }).map((name) =>
      path.join(folder, String(name)),
    );
  });
  return Math.max(...[...files, 'package-lock.json'].map(modified));
}

/**
 * @param {string} file
 * @returns {number} 0 if there is no such file.
 */
function modified(file) {
  return statSync(path.join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}
