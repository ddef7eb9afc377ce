// Rewrites agent/search/java/pins.json from the poms beside this file. It needs Maven.
// Run: npx tsx scripts/jars/pin.ts
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Pin } from '../../agent/search/java/jars.ts';

const SETS = ['solr', 'tika', 'compiler'];
const LIST_JARS = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
const PINS_FILE = path.resolve(import.meta.dirname, '../../agent/search/java/pins.json');

/** An empty repository makes Maven fetch every jar anew, and check it against its published checksum. */
function pinsOf(set: string, scratch: string): Pin[] {
  const repository = path.join(scratch, 'repository');
  const listFile = path.join(scratch, `${set}.txt`);
  const pom = path.join(import.meta.dirname, set, 'pom.xml');
  const settings = [
    `-Dmaven.repo.local=${repository}`,
    '-DincludeScope=runtime',
    `-Dmdep.outputFile=${listFile}`,
  ];
  execFileSync(
    'mvn',
    ['--batch-mode', '--quiet', '--strict-checksums', '--file', pom, ...settings, LIST_JARS],
    {
      stdio: 'inherit',
    },
  );
  return readFileSync(listFile, 'utf8')
    .split(path.delimiter)
    .map((jar) => {
      const bytes = readFileSync(jar);
      const sha256 = createHash('sha256').update(bytes).digest('hex');
      return { path: path.relative(repository, jar).replaceAll(path.sep, '/'), size: bytes.length, sha256 };
    });
}

const scratch = mkdtempSync(path.join(tmpdir(), 'nano-jars-'));
try {
  const pins = Object.fromEntries(SETS.map((set) => [set, pinsOf(set, scratch)]));
  writeFileSync(PINS_FILE, `${JSON.stringify(pins, undefined, 2)}\n`);
  console.log(`Wrote ${PINS_FILE}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
