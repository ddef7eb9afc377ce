import path from 'node:path';
import envPaths from 'env-paths';
import type { AgentPlace } from '../../config/local-settings.ts';
import { resolveUserPath } from '../../config/paths.ts';
import type { Terminal } from '../terminal.ts';

/** Where the agent of this home lives, or the instance whose `local.yml` is `configFile`. */
export function agentPlace(
  { home, hasOwnHome }: Pick<Terminal, 'home' | 'hasOwnHome'>,
  configFile?: string,
): AgentPlace {
  const standard = envPaths('nano-share', { suffix: '' });
  const ownFolders = [...['agent', 'client', 'relay'].map((part) => path.join(home, part)), standard.cache];
  const ownFile = path.join(hasOwnHome ? path.join(home, 'agent') : standard.config, 'local.yml');
  const localFile = configFile ? resolveUserPath(configFile) : ownFile;
  const dataDir = path.join(
    localFile === ownFile ? path.join(home, 'agent') : path.dirname(localFile),
    'data',
  );
  return { localFile, dataDir, ownFolders };
}
