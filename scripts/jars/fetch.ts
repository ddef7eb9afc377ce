// Puts the jars of Solr and Tika in the user's cache folder, as the agent's first start would.
import { fetchJars } from '../../agent/search/java/jars.ts';
import { messageOf } from '../../common/errors.ts';
import { formatSize } from '../../common/wording/amounts.ts';

let announced = false;

try {
  await fetchJars(['solr', 'tika', 'compiler'], {
    onProgress: ({ total }) => {
      if (!announced) console.error(`Fetching Solr and Tika (${formatSize(total)})…`);
      announced = true;
    },
  });
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
