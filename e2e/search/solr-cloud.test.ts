import { rmSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SolrHttp } from '../../agent/search/solr/solr-http.ts';
import { startUnpairedAgent } from '../support/agent.ts';
import { Scratch } from '../support/scratch.ts';
import { startStack } from '../support/stack.ts';
import { lacks } from '../support/tools.ts';
import { describeContract } from './support/contract.ts';
import { inSolr } from './support/engines.ts';
import { found, indexed } from './support/searching.ts';
import { startSolrCloud } from './support/solr-cloud.ts';
import { writeFiles } from '../support/write-files.ts';

describe.skipIf(lacks('java'))('solr_url, with Solr in cloud mode', () => {
  const scratch = new Scratch();
  let url: string;

  beforeAll(async () => {
    url = await startSolrCloud(scratch);
    const http = new SolrHttp({ url });
    scratch.defer(() => http.close());
    await http.call('../admin/collections', {
      params: { action: 'CREATE', name: 'sharded', numShards: '2' },
    });
  }, 240_000);
  afterAll(() => scratch.dispose());

  describeContract(
    'a collection of two shards',
    inSolr(scratch, () => ({ url: `${url}/sharded` })),
    { runs: 30 },
  );

  test('the agent makes its own collection and searches in it, even with no Java', async () => {
    const folder = scratch.folder();
    writeFiles(folder, { 'a.txt': 'the lease', 'b.txt': 'another lease' });
    const stack = await startStack(scratch, {
      folder,
      search: 'solr',
      local: { solr_url: url, java_dir: scratch.folder() },
    });
    await stack.agent.agent.search.ready();
    await indexed(stack, { engine: 'solr', files: 2 });
    const { sources, total } = await stack.owner.client.search.query({ query: 'lease' });
    expect({ engine: sources[0]?.engine, total }).toEqual({ engine: 'solr', total: 2 });

    rmSync(path.join(folder, 'a.txt'));
    await indexed(stack, { engine: 'solr', files: 1 });
    expect(await found(stack, 'lease')).toEqual(['b.txt']);
  });

  test('a wrong password is named, and never shown', async () => {
    const local = { solr_url: url.replace('cloud-secret', 'mistyped'), java_dir: scratch.folder() };
    const { agent } = await startUnpairedAgent(scratch, { search: 'solr', local });
    const { message } = await agent.search.ready().catch((error) => error);
    expect(message).toMatch(/status 401\. Check the user and password in solr_url/);
    expect(message).not.toContain('mistyped');
  });
});
