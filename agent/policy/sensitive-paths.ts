import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { NanoError } from '../../common/errors.ts';
import type { Config } from '../config/config.ts';
import { isWithin } from '../config/paths.ts';
import { cacheFolder } from '../search/java/cache-folder.ts';

const UNIX_SYSTEM = '/bin /boot /dev /etc /lib /lib32 /lib64 /proc /run /sbin /sys /usr'.split(' ');
const UNIX_STATE = '/var/backups /var/cache /var/db /var/lib /var/log /var/mail /var/spool'.split(' ');
const MAC_SYSTEM = ['/Applications', '/Library', '/System'];
/** Removable disks are mounted here, below `/run`. */
const REMOVABLE = '/run/media';
const HOME_PARENTS = ['/home', '/Users'];
const CREDENTIAL_NAMES = '.ssh .gnupg .aws .azure .kube .docker .password-store .pki .mozilla'.split(' ');
const CREDENTIALS_IN_HOME = ['.config', '.local/share/keyrings', 'AppData', 'Library'];
/** Documents that other programs keep in sync, below a folder that is otherwise refused. */
const DOCUMENTS_IN_HOME = ['Library/CloudStorage', 'Library/Mobile Documents', 'AppData/Local/Temp'];

type Instance = Pick<Config, 'local' | 'place'>;

/** Whether the folder in question comes too close to this sensitive one. */
type Relation = (sensitive: string) => boolean;

/** Why no drive may be at this absolute path, if `restrict_sensitive_path_access` forbids one. */
export function sensitivePathRefusal(config: Instance, folder: string): string | undefined {
  if (!config.local.restrict_sensitive_path_access) return undefined;
  const real = canonical(folder);
  const overlaps: Relation = (sensitive) => isInside(real, sensitive) || isWithin(real, canonical(sensitive));
  const reason = tooWide(real) ?? reasonAgainst(config, real, overlaps);
  return reason && `${folder} cannot be shared: ${reason}.`;
}

export function checkNotSensitive(config: Instance, folder: string): void {
  const refusal = sensitivePathRefusal(config, folder);
  if (refusal) throw new NanoError('not-permitted', refusal);
}

/** The picker may pass through a home folder or the top of a disk, but shows nothing inside these. */
export function isSensitiveInside(config: Instance, folder: string): boolean {
  const real = canonical(folder);
  const reason = reasonAgainst(config, real, (sensitive) => isInside(real, sensitive));
  return config.local.restrict_sensitive_path_access && reason !== undefined;
}

function tooWide(folder: string): string | undefined {
  const holdsHome = isWithin(folder, canonical(homedir()));
  if (folder === '/' || (holdsHome && folder === path.parse(folder).root))
    return 'it is the top of the file system';
  if (holdsHome || isHome(folder))
    return 'it is a whole home folder, or holds one. Choose a folder inside it';
  return undefined;
}

function reasonAgainst(config: Instance, folder: string, touches: Relation): string | undefined {
  const inHome = (name: string): string => path.join(homedir(), name);
  if (ownPaths(config).some(touches)) return "it overlaps Nano's own data";
  const isDocuments = DOCUMENTS_IN_HOME.some((name) => isInside(folder, inHome(name)));
  if (
    folder.split(path.sep).some((name) => CREDENTIAL_NAMES.includes(name)) ||
    (!isDocuments && CREDENTIALS_IN_HOME.map(inHome).some(touches))
  ) {
    return 'programs keep passwords and keys there';
  }
  // A service account's home may itself lie below a system folder.
  const isOwnHome = isInside(folder, homedir()) && !systemFolders().some((top) => isWithin(homedir(), top));
  if (!isOwnHome && !isInside(folder, REMOVABLE) && systemFolders().some(touches)) {
    return 'it belongs to the system';
  }
  return undefined;
}

function isInside(folder: string, outer: string): boolean {
  return isWithin(canonical(outer), folder);
}

function isHome(folder: string): boolean {
  const parents = process.platform === 'win32' ? [path.dirname(homedir())] : HOME_PARENTS;
  const near = [folder, path.dirname(folder)];
  return folder === canonical('/root') || parents.some((parent) => near.includes(canonical(parent)));
}

function systemFolders(): string[] {
  if (process.platform !== 'win32') return [...UNIX_SYSTEM, ...UNIX_STATE, ...MAC_SYSTEM];
  return ['SystemRoot', 'ProgramFiles', 'ProgramFiles(x86)', 'ProgramData'].flatMap(
    (name) => process.env[name] ?? [],
  );
}

function ownPaths({ local, place }: Instance): string[] {
  const state = [local.data_dir, local.pid_dir, local.solr_dir, local.solr_data_dir, local.tika_dir];
  const programs = [local.java_dir, local.solr_bundle_dir, local.tika_bundle_dir, cacheFolder()];
  const settings = [place.localFile, path.join(local.config_dir, 'remote.yml')];
  return [...state, ...programs, ...settings, ...(place.ownFolders ?? [])].filter((own) => own !== undefined);
}

/** With symlinks followed as far as the path exists, and in one case where file systems ignore it. */
function canonical(folder: string): string {
  try {
    const real = realpathSync.native(folder);
    return process.platform === 'linux' ? real : real.toLowerCase();
  } catch {
    const parent = path.dirname(folder);
    return parent === folder ? folder : path.join(canonical(parent), path.basename(folder));
  }
}
