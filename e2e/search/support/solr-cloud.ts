import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { classPathArguments } from '../../../agent/search/java/class-path.ts';
import { freePort } from '../../support/network.ts';
import type { Scratch } from '../../support/scratch.ts';
import { prepareSolr, QUICK_JAVA } from './java.ts';
import { writeFiles } from '../../support/write-files.ts';

const [USER, PASSWORD, SALT] = ['operator', 'cloud-secret', 'salt'];

const sha256 = (input: string | Buffer) => createHash('sha256').update(input).digest();
const credentials = { [USER]: `${sha256(sha256(SALT + PASSWORD)).toString('base64')} ${btoa(SALT)}` };

// An operator's Solr, which knows nothing of Nano.
const FILES = {
  'security.json': JSON.stringify({
    authentication: { class: 'solr.BasicAuthPlugin', blockUnknown: true, credentials },
  }),
  'solr.xml': `<solr><int name="maxBooleanClauses">32768</int><metrics enabled="false"/><solrcloud>
    <str name="host">127.0.0.1</str><int name="hostPort">\${jetty.port}</int><str name="hostContext">solr</str>
  </solrcloud></solr>`,
  'default/solrconfig.xml': `<config><luceneMatchVersion>9.12</luceneMatchVersion>
    <updateHandler><updateLog/></updateHandler><requestHandler name="/select" class="solr.SearchHandler"/></config>`,
  'default/managed-schema.xml': `<schema name="default" version="1.7"><uniqueKey>id</uniqueKey>
    <fieldType name="string" class="solr.StrField"/><fieldType name="plong" class="solr.LongPointField"/>
    <field name="id" type="string" stored="true"/><field name="_version_" type="plong" indexed="false" stored="false"/>
  </schema>`,
};

/** A real Solr in cloud mode, with its own ZooKeeper. It gives Solr's address, with a user and a password. */
export async function startSolrCloud(scratch: Scratch) {
  const home = scratch.folder();
  const zooKeeperPort = await freePort();
  writeFiles(home, {
    ...FILES,
    'zoo.cfg': `clientPort=${zooKeeperPort}\nclientPortAddress=127.0.0.1\nforceSync=no\n`,
  });
  const properties = {
    'solr.solr.home': home,
    'solr.install.dir': home,
    'solr.log.dir': home,
    'solr.default.confdir': path.join(home, 'default'),
    zkRun: `127.0.0.1:${zooKeeperPort}`,
    'zookeeper.admin.enableServer': false,
    'disable.v2.api': true,
    'solr.http1': true,
  };
  const flags = Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);
  const { java, classPath } = await prepareSolr(path.join(import.meta.dirname, 'CloudLauncher.java'));
  const args = [
    QUICK_JAVA,
    '-XX:+UseSerialGC',
    ...flags,
    ...(await classPathArguments(classPath, home)),
    'CloudLauncher',
  ];
  const solr = spawn(java, args, { cwd: home });
  const ended = once(solr, 'exit');
  let complaints = '';
  solr.stderr.on('data', (text) => (complaints += text));
  scratch.defer(() => (solr.kill('SIGKILL'), ended));
  const [port] = await Promise.race([once(createInterface(solr.stdout), 'line'), ended]);
  if (typeof port !== 'string') throw new Error(`Solr did not start: ${complaints}`);
  return `http://${USER}:${PASSWORD}@127.0.0.1:${port}/solr`;
}
