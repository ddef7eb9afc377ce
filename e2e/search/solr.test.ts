import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { SolrHttp, type SolrAddress } from '../../agent/search/solr/solr-http.ts';
import { hasPublicData } from '../support/public-data.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { lacks } from '../support/tools.ts';
import { describeContract } from './support/contract.ts';
import { inSolr } from './support/engines.ts';
import { QUICK_JAVA } from './support/java.ts';
import { richText, wordFile } from './support/office-files.ts';
import { descendantsOf, isRunning } from './support/processes.ts';
import { copyPublicDocuments, found, indexed, indexStatus, PATIENT } from './support/searching.ts';
import { writeFiles } from '../support/write-files.ts';

describe.skipIf(lacks('java', 'ps'))('the agent’s own Solr and Tika', () => {
  const scratch = new Scratch();
  let stack: Stack;
  const address = () => stack.agent.agent.search.java!.solr!;
  const processOf = (name: string) =>
    descendantsOf(process.pid).find(({ command }) => command.includes(name))!;

  beforeAll(async () => {
    vi.stubEnv('JAVA_TOOL_OPTIONS', QUICK_JAVA);
    // The first start is without Java, so that there is an index for Solr and Tika to take over.
    const folder = scratch.folder();
    writeFiles(folder, { 'early.rtf': richText('parchment'), 'early.txt': 'papyrus' });
    stack = await startStack(scratch, { folder, search: 'lunr' });
    await indexed(stack, { files: 2 });
    expect(await found(stack, 'parchment papyrus')).toEqual(['early.txt']);
    await stack.agent.stop();
    stack.agent.options.search = 'solr';
    await stack.agent.start();
    await stack.agent.agent.search.ready();
  }, 240_000);
  afterAll(() => scratch.dispose());

  describeContract('Solr', inSolr(scratch, address), { runs: 100 });

  test('takes over an index, and reads what only Tika can', async () => {
    await indexed(stack, { engine: 'solr' });
    const { hits, sources } = await stack.owner.client.search.query({ query: 'parchment papyrus' });
    expect(hits.map(({ path }) => path).sort()).toEqual(['early.rtf', 'early.txt']);
    expect(sources).toMatchObject([{ engine: 'solr' }]);
  });

  test('reads a page to its end, past many unclosed tags', async () => {
    writeFiles(stack.folder, { 'thread.html': `<html>${'<blockquote>Quite so. '.repeat(150)} quill` });
    await expect.poll(() => found(stack, 'quill'), PATIENT).toEqual(['thread.html']);
  });

  test.skipIf(!hasPublicData)('every word finds its public document', async () => {
    const documents = copyPublicDocuments(path.join(stack.folder, 'public'));
    writeFiles(stack.folder, {
      'torn.docx': wordFile('lost').subarray(0, 300),
      'torn.pdf': '%PDF-1.7\n1 0 obj',
    });
    await indexed(stack, { engine: 'solr', files: documents.length + 5 });
    for (const { file, words } of documents) {
      for (const word of [...words, `"${file}"`])
        expect.soft(await found(stack, word), word).toContain(`public/${file}`);
    }
    expect(await found(stack, 'torn')).toEqual(['torn.docx', 'torn.pdf']);
    const textOf = (file: string) => stack.owner.client.search.textOf(stack.room, `public/${file}`);
    expect((await textOf('testWORD.doc')).text).toContain('subtitle');
    await expect(textOf('testWORD_protected_passtika.docx')).rejects.toThrow('protected by a password');
  });

  test('Solr is closed to whoever lacks this start’s password or distrusts its key', async () => {
    const ask = async (given: SolrAddress) => {
      const http = new SolrHttp(given);
      return http.call('select', { params: { q: '*:*' } }).finally(() => http.close());
    };
    const { url, certificate } = address();
    const { password, hostname } = new URL(url);
    expect(hostname).toBe('127.0.0.1');
    await expect(ask({ url, certificate })).resolves.toHaveProperty('response');
    await expect(ask({ url: url.replace(password, 'guess'), certificate })).rejects.toThrow('status 401');
    await expect(ask({ url: url.replace(`nano:${password}@`, ''), certificate })).rejects.toThrow(
      'status 401',
    );
    await expect(ask({ url: url.replace('https:', 'http:') })).rejects.toThrow('cannot be reached');
    await expect(ask({ url })).rejects.toThrow('SELF_SIGNED');
    for (const { command } of descendantsOf(process.pid)) expect(command).not.toContain(password);
  });

  test('killing Solr and Tika in mid-index loses nothing, and search keeps answering', async () => {
    const before = { address: address(), files: (await indexStatus(stack)).files };
    const names = Array.from({ length: 60 }, (_, at) => `batch/${at}.rtf`);
    writeFiles(
      stack.folder,
      Object.fromEntries(names.map((name) => [name, richText('vellum '.repeat(2000))])),
    );
    await expect
      .poll(async () => (await indexStatus(stack)).files, { interval: 5 })
      .toBeGreaterThan(before.files);
    for (const name of ['TikaLauncher', 'SolrLauncher']) process.kill(processOf(name).pid, 'SIGKILL');

    const { hits, sources } = await stack.owner.client.search.query({ query: 'papyrus' });
    expect({ hits, sources }).toMatchObject({ hits: [{ path: 'early.txt' }], sources: [{ engine: 'lunr' }] });
    await expect
      .poll(() => stack.agent.agent.search.java?.solr?.url ?? before.address.url, PATIENT)
      .not.toBe(before.address.url);
    await indexed(stack, { engine: 'solr', files: before.files + names.length });
    expect(await found(stack, 'vellum')).toEqual(names.sort());
    expect(address().certificate).not.toBe(before.address.certificate);
  });

  test('both end with the agent, and leave private folders and logs with no content', async () => {
    const children = descendantsOf(process.pid).filter(({ command }) => /Launcher|\.child\.js/.test(command));
    expect(children.length).toBeGreaterThanOrEqual(3);
    await stack.agent.stop();
    await expect.poll(() => children.filter(({ pid }) => isRunning(pid))).toEqual([]);

    const { solr_dir, solr_logs_dir, tika_dir, tika_logs_dir } = stack.agent.agent.config.local;
    for (const folder of [solr_dir, tika_dir]) expect(statSync(folder).mode & 0o077).toBe(0);
    expect(existsSync(path.join(solr_logs_dir, 'solr.log'))).toBe(true);
    for (const folder of [solr_logs_dir, tika_logs_dir]) {
      for (const name of readdirSync(folder))
        expect(readFileSync(path.join(folder, name), 'utf8')).not.toMatch(/vellum|papyrus|gutter/);
    }
  });
});
