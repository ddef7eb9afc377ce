import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { findJava } from '../../agent/search/java/find-java.ts';
import { fetchJars, jarFiles } from '../../agent/search/java/jars.ts';
import { run, runJson, startCommand } from '../support/command.ts';
import { Scratch } from '../support/scratch.ts';
import { lacks } from '../support/tools.ts';
import { QUICK_JAVA } from './support/java.ts';
import { richText } from './support/office-files.ts';
import { descendantsOf, isRunning } from './support/processes.ts';
import { PATIENT } from './support/searching.ts';
import { writeFiles } from '../support/write-files.ts';

// One start serves the command's tests and those of the settings that the other tests leave at their defaults.
describe.skipIf(lacks('java', 'ps', 'sh'))(
  'up --search solr, with installed jars and a Java that has no compiler',
  () => {
    const scratch = new Scratch();
    const [home, own] = [scratch.folder(), scratch.folder()];
    let up: ReturnType<typeof startCommand>;

    beforeAll(async () => {
      await fetchJars(['solr', 'tika', 'compiler']);
      for (const set of ['solr', 'tika'] as const) {
        mkdirSync(path.join(own, `${set}-jars`));
        for (const jar of [...jarFiles(set), ...jarFiles('compiler')])
          symlinkSync(jar, path.join(own, `${set}-jars`, path.basename(jar)));
      }
      const { command } = await findJava();
      const modules = execFileSync(command, ['--list-modules'], { encoding: 'utf8' }).match(/^[\w.]+/gm)!;
      const runtime = modules.filter((name) =>
        /^java\.|^jdk\.(crypto|charsets|localedata|management$|net|unsupported$|zipfs)/.test(name),
      );
      writeFiles(own, {
        'Studio/lease.rtf': richText("The lease of the flat roof in Z\\'fcrich."),
        'Studio/drafts/old.txt': 'A draft lease\u202e',
        'runtime/bin/java': `#!/bin/sh\nexec "${command}" ${QUICK_JAVA} --limit-modules ${runtime.join()} "$@"\n`,
      });
      chmodSync(path.join(own, 'runtime/bin/java'), 0o755);
      const folders = {
        java_dir: 'runtime',
        solr_bundle_dir: 'solr-jars',
        tika_bundle_dir: 'tika-jars',
        solr_dir: 'the solr',
        tika_dir: 'the tika',
      };
      const local = {
        ...Object.fromEntries(Object.entries(folders).map(([key, name]) => [key, path.join(own, name)])),
        localhost_network_security: 'basic',
        solr_data_dir: '../solr data',
        solr_logs_dir: 'said',
        tika_logs_dir: 'said',
      };
      writeFiles(home, {
        'agent/local.yml': stringify(local),
        'agent/remote.yml': 'indexer_reserved_space: 0\n',
      });
      const env = {
        NANO_EMAIL: 'olivia@example.org',
        NANO_PASSWORD: 'walnut ferry 93 gliding moss',
        NANO_CACHE_DIR: path.join(own, 'cache'),
        NANO_MAVEN_MIRROR: `file://${own}/nothing`,
      };
      up = startCommand(scratch, home, ['up', path.join(own, 'Studio'), '--port', '0', '--search', 'solr'], {
        env,
      });
      await up.waitFor(/Ready: /);
    }, 240_000);
    afterAll(() => scratch.dispose());

    test('status and search --json have their fixed forms', async () => {
      await expect
        .poll(async () => (await runJson(home, ['status'])).index, PATIENT)
        .toMatchObject({ engine: 'solr', files: 2, pending: 0 });
      expect(
        await runJson(home, ['search', '--room', 'Studio', '--limit', '5', '--', '-draft +zurich']),
      ).toMatchObject([
        {
          room: 'Studio',
          path: 'lease.rtf',
          score: expect.any(Number),
          reason: 'content',
          snippet: 'The lease of the flat roof in Zürich.',
        },
      ]);
    });

    test('search prints places and snippets as text, and one line for a malformed query', async () => {
      expect(await run(home, ['search', '-roof', 'draft', 'type:txt'])).toEqual({
        code: 0,
        stdout: 'Studio:drafts/old.txt  (content)\n    A draft lease\\u202e\n',
        stderr: '1 file (Solr).\n',
      });
      expect((await run(home, ['search', 'lease', '--limt', '5'])).stderr).toContain(
        "unknown option '--limt'",
      );
      expect(await run(home, ['search', '"flat roof'])).toMatchObject({
        code: 1,
        stdout: '',
        stderr: expect.stringMatching(/^nano-share: A quotation mark is missing.*\n$/),
      });
    });

    test('the folders are those that the settings name, and nothing was fetched', () => {
      for (const file of [
        'solr data/nano-index/index',
        'the solr/said/solr.log',
        'the tika/said/tika-0.log',
      ]) {
        expect(existsSync(path.join(own, file)), file).toBe(true);
      }
      expect(readdirSync(path.join(own, 'cache'))).toEqual(['launchers']);
    });

    test('under basic, Solr speaks plain HTTP and still wants its password', async () => {
      const [, port] = /standalone mode on port (\d+)/.exec(
        readFileSync(path.join(own, 'the solr/said/solr.log'), 'utf8'),
      )!;
      expect((await fetch(`http://127.0.0.1:${port}/solr/nano/select?q=*:*`)).status).toBe(401);
    });

    test('nothing outlives an agent that is killed', async () => {
      const children = descendantsOf(up.child.pid!);
      expect(children.map(({ command }) => /SolrLauncher|TikaLauncher|indexer/.exec(command)?.[0])).toEqual(
        expect.arrayContaining(['SolrLauncher', 'TikaLauncher', 'indexer']),
      );
      up.child.kill('SIGKILL');
      await expect.poll(() => children.filter(({ pid }) => isRunning(pid))).toEqual([]);
    });
  },
);
