import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import glob from 'fast-glob';
import { messageOf, NanoError } from '../../../common/errors.ts';
import { cacheFolder } from './cache-folder.ts';
import { classPathArguments } from './class-path.ts';
import type { Java } from './find-java.ts';
import { fetchJars, type FetchOptions, jarFiles } from './jars.ts';

/** One of Nano's two small Java programs, around Solr or around Tika. */
export interface Launcher {
  className: string;
  source: string;
  jars: string[];
}

/** The jars in a folder that the user named. Of an unpacked Solr release, only the server's are taken. */
export async function jarsIn(folder: string, setting: string): Promise<string[]> {
  const pattern = existsSync(path.join(folder, 'server/solr-webapp')) ? 'server/*/**/*.jar' : '**/*.jar';
  const jars = await glob(pattern, { cwd: folder, absolute: true, suppressErrors: true });
  if (jars.length === 0) throw new NanoError('invalid-config', `${setting} (${folder}) holds no jars.`);
  return jars.sort();
}

/** The class path that runs a launcher, which is compiled once and then kept in the cache. */
export async function compileLauncher(
  java: Java,
  launcher: Launcher,
  options: FetchOptions = {},
): Promise<string[]> {
  const { className, source, jars } = launcher;
  const digest = createHash('sha256').update(JSON.stringify(launcher)).digest('hex').slice(0, 16);
  const classes = path.join(cacheFolder(), 'launchers', `${className}-${digest}`);
  const classFile = path.join(classes, `${className}.class`);
  if (existsSync(classFile)) return [classes, ...jars];

  const [command, ...compiler] = await compilerOf(java, jars, options);
  await mkdir(path.dirname(classes), { recursive: true, mode: 0o700 });
  const work = await mkdtemp(`${classes}-`);
  try {
    await writeFile(path.join(work, `${className}.java`), source);
    const flags = ['-source', '17', '-target', '17', '-nowarn', '-proc:none', '-d', '.'];
    const args = [...compiler, ...flags, ...(await classPathArguments(jars, work)), `${className}.java`];
    await promisify(execFile)(command, args, { cwd: work, signal: options.signal, windowsHide: true });
    if (!existsSync(classFile)) await rm(classes, { recursive: true, force: true });
    await rename(work, classes);
  } catch (cause) {
    // Another agent may have been quicker.
    if (!existsSync(classFile)) throw compileFailure(className, cause);
  } finally {
    await rm(work, { recursive: true, force: true });
  }
  return [classes, ...jars];
}

/** Java's own compiler, or else Eclipse's, which is a jar and runs on any runtime. */
async function compilerOf(java: Java, jars: string[], options: FetchOptions): Promise<[string, ...string[]]> {
  if (java.javac) return [java.javac];
  const bundled = jars.find((jar) => path.basename(jar).startsWith('ecj-'));
  if (!bundled) await fetchJars(['compiler'], options);
  return [java.command, '-jar', ...(bundled ? [bundled] : jarFiles('compiler'))];
}

function compileFailure(className: string, cause: unknown): NanoError {
  const { stderr = '' } = cause as { stderr?: string };
  const detail = stderr.split('\n').find((line) => /error/i.test(line)) ?? messageOf(cause).slice(0, 200);
  return new NanoError('invalid-config', `${className} could not be compiled against its jars: ${detail}`, {
    cause,
  });
}
