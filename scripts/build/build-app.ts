import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, gzip } from 'node:zlib';
import { build, type BuildOptions, type Metafile, type OutputFile } from 'esbuild';
import glob from 'fast-glob';
import { PRODUCT_VERSION } from '../../common/version.ts';
import type { AppManifest } from '../../pwa/worker/app/app-manifest.ts';
import { type AppFiles, BUILD_RECORD, describeFiles, sha256 } from './build-record.ts';
import { NOTICES, noticesFor } from './notices.ts';
import { oneFirstChunk } from './one-first-chunk.ts';

const PAGE_SCRIPT = 'pwa/main.ts';
const PAGE_STYLES = 'pwa/ui/global.css';
const WORKER = 'sw.js';
const PDFJS = 'node_modules/pdfjs-dist';
const COMPRESSIBLE = /\.(html|js|css|json|webmanifest|svg|wasm|ttf|pfb|txt)$/;

const BROWSER: BuildOptions = {
  bundle: true,
  minify: true,
  write: false,
  preserveSymlinks: true, // Paths enter the hashes, so they must not depend on where packages really lie.
  target: ['es2023', 'chrome111', 'firefox126', 'safari16.4'],
  legalComments: 'none',
  logLevel: 'error',
};

/**
 * Builds the app into `dist/app`. The same sources give the same bytes, and every URL is relative.
 * `NANO_QUICK_BUILD=1` leaves out the precompressed copies.
 */
export async function buildApp(root: string): Promise<void> {
  const outdir = path.join(root, 'dist/app');
  const pdf = await pdfFiles(root);
  const [page, worker] = await Promise.all([bundlePage(root, outdir, pdf.folder), bundleWorker(root)]);
  const notices = await noticesFor(root, [...page.inputs, ...worker.inputs, `${PDFJS}/package.json`]);
  const files: AppFiles = new Map([
    ...(await readFiles(path.join(root, 'public'), ['**'])),
    ...page.files,
    ...pdf.files,
    [NOTICES, Buffer.from(notices)],
  ]);
  const manifest = JSON.stringify(manifestOf(files, worker.script, pdf.folder));
  files.set(WORKER, Buffer.from(`"use strict";const APP_MANIFEST=${manifest};\n${worker.script}`));
  const record = { format: 1, version: PRODUCT_VERSION, ...describeFiles(files) };
  files.set(BUILD_RECORD, Buffer.from(`${JSON.stringify(record, undefined, 2)}\n`));

  await rm(outdir, { recursive: true, force: true });
  await Promise.all([...files].map(([name, bytes]) => writeWithTwins(path.join(outdir, name), bytes)));
}

async function bundlePage(
  root: string,
  outdir: string,
  pdfFolder: string,
): Promise<{ files: AppFiles; inputs: string[] }> {
  const { outputFiles = [], metafile } = await build({
    ...BROWSER,
    absWorkingDir: root,
    entryPoints: [PAGE_SCRIPT, PAGE_STYLES],
    outdir,
    entryNames: 'assets/[name]-[hash]',
    chunkNames: 'assets/[name]-[hash]',
    assetNames: 'assets/[name]-[hash]',
    format: 'esm',
    splitting: true,
    plugins: [oneFirstChunk(path.join(root, PAGE_SCRIPT))],
    metafile: true,
    loader: { '.woff2': 'file', '.svg': 'text' },
    define: { PDFJS_FOLDER: JSON.stringify(pdfFolder) },
  });
  const nameOf = (output: string): string =>
    path.relative(outdir, path.resolve(root, output)).replace(/\\/g, '/');
  const template = await readFile(path.join(root, 'pwa/index.html'), 'utf8');
  const page = template.replace('<!-- assets -->', assetTags(metafile, nameOf).join('\n    '));
  const outputs = outputFiles.map((file: OutputFile) => [nameOf(file.path), file.contents] as const);
  const files = new Map([...outputs, ['index.html', Buffer.from(page)]]);
  return { files, inputs: Object.keys(metafile.inputs) };
}

function assetTags({ outputs }: Metafile, nameOf: (output: string) => string): string[] {
  const outputOf = (entry: string): string =>
    Object.keys(outputs).find((name) => outputs[name]?.entryPoint === entry) ?? entry;
  const script = outputOf(PAGE_SCRIPT);
  const styles = [outputOf(PAGE_STYLES), outputs[script]?.cssBundle ?? []].flat();
  const imported = outputs[script]?.imports.filter(({ kind }) => kind === 'import-statement') ?? [];
  return [
    ...styles.map((name) => `<link rel="stylesheet" href="${nameOf(name)}" />`),
    ...imported.map((chunk) => `<link rel="modulepreload" href="${nameOf(chunk.path)}" />`),
    `<script type="module" src="${nameOf(script)}"></script>`,
  ];
}

/** pdf.js asks for its data by name, so the folder carries the hash instead. */
async function pdfFiles(root: string): Promise<{ folder: string; files: AppFiles }> {
  const data = ['cmaps/*.bcmap', 'standard_fonts/*.{ttf,pfb}', 'wasm/*.wasm', 'iccs/*.icc'];
  const files = await readFiles(path.join(root, PDFJS), data);
  files.set('worker.js', await readFile(path.join(root, PDFJS, 'legacy/build/pdf.worker.min.mjs')));
  const folder = `assets/pdfjs-${describeFiles(files).hash.slice(0, 8)}/`;
  return { folder, files: new Map([...files].map(([name, bytes]) => [folder + name, bytes])) };
}

/** A classic script, because Firefox ESR runs no module as a service worker. */
async function bundleWorker(root: string): Promise<{ script: string; inputs: string[] }> {
  const { outputFiles = [], metafile } = await build({
    ...BROWSER,
    absWorkingDir: root,
    entryPoints: ['pwa/worker/service-worker.ts'],
    format: 'iife',
    external: ['zxcvbn'],
    metafile: true,
  });
  return { script: outputFiles.map((file) => file.text).join(''), inputs: Object.keys(metafile.inputs) };
}

function manifestOf(files: AppFiles, workerScript: string, pdfFolder: string): AppManifest {
  const listed = [...files].map(([name, bytes]) => ({
    path: name,
    integrity: `sha256-${sha256(bytes).toString('base64')}`,
    rare: (name.startsWith(pdfFolder) && !name.endsWith('.js')) || undefined,
  }));
  listed.sort((a, b) => (a.path < b.path ? -1 : 1));
  const { hash } = describeFiles(new Map([...files, [WORKER, Buffer.from(workerScript)]]));
  return { id: hash.slice(0, 16), files: [...listed, { path: BUILD_RECORD }] };
}

async function readFiles(folder: string, patterns: string[]): Promise<AppFiles> {
  const names = await glob(patterns, { cwd: folder });
  const read = async (name: string): Promise<[string, Uint8Array]> => [
    name,
    await readFile(path.join(folder, name)),
  ];
  return new Map(await Promise.all(names.map(read)));
}

async function writeWithTwins(file: string, bytes: Uint8Array): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(file, bytes);
  if (process.env.NANO_QUICK_BUILD || !COMPRESSIBLE.test(file)) return;
  await writeFile(`${file}.gz`, await promisify(gzip)(bytes, { level: 9 }));
  await writeFile(`${file}.br`, await promisify(brotliCompress)(bytes));
}
