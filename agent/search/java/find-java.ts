import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { NanoError } from '../../../common/errors.ts';

const OLDEST_VERSION = 17;
const ANSWER_WITHIN_MS = 60_000;
const ENDING = process.platform === 'win32' ? '.exe' : '';

export interface Java {
  command: string;
  version: number;
  /** The compiler, which a mere runtime lacks. */
  javac?: string;
}

/** `java_dir` if it is set. Otherwise the first Java that is new enough, in `JAVA_HOME` or on `PATH`. */
export async function findJava(javaDir?: string): Promise<Java> {
  const { JAVA_HOME, PATH = '' } = process.env;
  const inHome = (home: string): string[] =>
    ['bin', 'Contents/Home/bin', '.'].map((bin) => path.join(home, bin));
  const onPath = PATH.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const folders = javaDir ? inHome(javaDir) : [...(JAVA_HOME ? inHome(JAVA_HOME) : []), ...onPath];
  let tooOld: Java | undefined;
  for (const folder of folders) {
    const java = await javaIn(folder);
    if (java && java.version >= OLDEST_VERSION) return java;
    tooOld ??= java;
  }
  const needed = `Java ${OLDEST_VERSION} or later`;
  if (tooOld)
    throw new NanoError(
      'unsupported',
      `${needed} is needed, and ${tooOld.command} is Java ${tooOld.version}.`,
    );
  throw new NanoError(
    'unsupported',
    `${needed} was not found ${javaDir ? `in java_dir (${javaDir})` : 'on this computer'}.`,
  );
}

async function javaIn(folder: string): Promise<Java | undefined> {
  const [command, javac] = [path.join(folder, `java${ENDING}`), path.join(folder, `javac${ENDING}`)];
  if (!existsSync(command)) return undefined;
  const options = { timeout: ANSWER_WITHIN_MS, windowsHide: true };
  // macOS has a `java` that only offers to install one, and fails.
  const answer = await promisify(execFile)(command, ['-version'], options).catch(() => undefined);
  const [, version] = /version "(?:1\.)?(\d+)/.exec(answer?.stderr ?? '') ?? [];
  return version
    ? { command, version: Number(version), javac: existsSync(javac) ? javac : undefined }
    : undefined;
}
