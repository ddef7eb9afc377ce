import { readFileSync } from 'node:fs';
import path from 'node:path';
import { findJava } from '../../../agent/search/java/find-java.ts';
import { fetchJars, jarFiles } from '../../../agent/search/java/jars.ts';
import { compileLauncher } from '../../../agent/search/java/launchers.ts';

const LAUNCHER = path.resolve(import.meta.dirname, '../../../agent/search/solr/SolrLauncher.java');

/** Java starts sooner without its second compiler. */
export const QUICK_JAVA = '-XX:TieredStopAtLevel=1';

/** What it takes to run Solr apart from any agent. */
export async function prepareSolr(file = LAUNCHER): Promise<{ java: string; classPath: string[] }> {
  const java = await findJava();
  await fetchJars(['solr']);
  const launcher = {
    className: path.basename(file, '.java'),
    source: readFileSync(file, 'utf8'),
    jars: jarFiles('solr'),
  };
  return { java: java.command, classPath: await compileLauncher(java, launcher) };
}
