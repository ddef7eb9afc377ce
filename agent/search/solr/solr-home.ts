import { mkdir, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';

export const CORE = 'nano';

export interface SolrFolders {
  home: string;
  data: string;
  logs: string;
}

// The longest query has a thousand words, and each is looked for in up to fifteen fields.
const SOLR_XML = `<solr>
  <int name="maxBooleanClauses">32768</int>
  <str name="allowPaths">\${nano.data}</str>
  <metrics enabled="false"/>
</solr>
`;

// There is no update log: after a crash, the indexer sends again what came after the last commit.
const SOLR_CONFIG = `<config>
  <luceneMatchVersion>9.12</luceneMatchVersion>
  <dataDir>\${nano.index:}</dataDir>
  <updateHandler>
    <autoCommit><maxTime>15000</maxTime><openSearcher>false</openSearcher></autoCommit>
  </updateHandler>
  <query>
    <filterCache size="64" autowarmCount="0"/>
  </query>
  <requestHandler name="/select" class="solr.SearchHandler"/>
</config>
`;

// The indexer adds its fields through the Schema API, as it does in any other Solr.
const SCHEMA = `<schema name="nano" version="1.6">
  <uniqueKey>id</uniqueKey>
  <fieldType name="string" class="solr.StrField"/>
  <field name="id" type="string" indexed="true" stored="true" required="true"/>
</schema>
`;

// The loggers that are off would quote queries and documents.
const LOG_CONFIG = `<Configuration>
  <Appenders>
    <RollingFile name="file" fileName="\${sys:solr.log.dir}/solr.log" filePattern="\${sys:solr.log.dir}/solr.%i.log">
      <PatternLayout pattern="%d %p %c{1} %m%n"/>
      <SizeBasedTriggeringPolicy size="10 MB"/>
      <DefaultRolloverStrategy max="3"/>
    </RollingFile>
  </Appenders>
  <Loggers>
    <Logger name="org.apache.solr.handler.RequestHandlerBase" level="off"/>
    <Logger name="org.apache.solr.servlet.HttpSolrCall" level="off"/>
    <Logger name="org.apache.solr.core.SolrCore" level="error"/>
    <Logger name="org.apache.solr.servlet.CoreContainerProvider" level="info"/>
    <Root level="warn"><AppenderRef ref="file"/></Root>
  </Loggers>
</Configuration>
`;

/** Writes Solr's settings, and gives the Java properties that lead to them. Only this user can open the folders. */
export async function prepareHome({ home, data, logs }: SolrFolders): Promise<string[]> {
  const conf = path.join(home, CORE, 'conf');
  const temporary = path.join(home, 'tmp');
  await rm(temporary, { recursive: true, force: true });
  for (const folder of [conf, indexFolder(data), logs, temporary])
    await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFile(path.join(home, 'solr.xml'), SOLR_XML);
  await writeFile(path.join(home, 'log4j2.xml'), LOG_CONFIG);
  await writeFile(path.join(home, CORE, 'core.properties'), `name=${CORE}\n`);
  await writeFile(path.join(conf, 'solrconfig.xml'), SOLR_CONFIG);
  await writeFile(path.join(conf, 'managed-schema.xml'), SCHEMA, { flag: 'wx' }).catch(() => undefined);
  return [
    `-Dsolr.solr.home=${home}`,
    `-Dsolr.install.dir=${home}`,
    `-Dsolr.log.dir=${logs}`,
    `-Dnano.data=${data}`,
    `-Dnano.index=${indexFolder(data)}`,
    `-Dlog4j2.configurationFile=${path.join(home, 'log4j2.xml')}`,
    `-Djava.io.tmpdir=${temporary}`,
  ];
}

/** For a core that does not load. The indexer fills the new one from its catalog. */
export async function discardCore({ home, data }: SolrFolders): Promise<void> {
  await rm(indexFolder(data), { recursive: true, force: true });
  await mkdir(indexFolder(data), { mode: 0o700 });
  await writeFile(path.join(home, CORE, 'conf', 'managed-schema.xml'), SCHEMA);
}

/** A folder of its own, since `solr_data_dir` may hold other things. */
function indexFolder(data: string): string {
  return path.join(data, 'nano-index');
}
