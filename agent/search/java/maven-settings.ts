import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { DomUtils, parseDocument } from 'htmlparser2';
import { decodeText } from '../../../common/text/decode.ts';
import type { Credentials } from '../basic-auth.ts';

const MAVEN_CENTRAL = 'https://repo.maven.apache.org/maven2';

/** Where jars come from. */
export interface RepositorySettings {
  url: string;
  credentials?: Credentials;
  /** Maven's own. The environment's proxy comes first. */
  proxy?: string;
}

type Section = (field: string) => string;

/** `NANO_MAVEN_MIRROR`, or the mirror of Central in Maven's `settings.xml`, or Central itself. */
export async function findRepository(): Promise<RepositorySettings> {
  const sections = await readSections();
  const mirrors = sections('mirror').filter((mirror) => mirror('blocked') !== 'true');
  const mirror = mirrors.find((one) => one('mirrorOf') === 'central') ?? mirrors.find(coversCentral);
  const chosen = process.env.NANO_MAVEN_MIRROR;
  const url = chosen || mirror?.('url') || MAVEN_CENTRAL;
  const server = chosen ? undefined : sections('server').find((one) => one('id') === mirror?.('id'));
  const proxy = sections('proxy').find((one) => one('active') !== 'false' && !isExempt(url, one));
  return {
    url,
    credentials: server && { username: server('username'), password: server('password') },
    proxy: proxy && proxyUrl(proxy),
  };
}

/** The user's settings come before those of the installation. */
async function readSections(): Promise<(tag: string) => Section[]> {
  const { MAVEN_HOME, M2_HOME } = process.env;
  const installation = MAVEN_HOME || M2_HOME;
  const folders = [
    path.join(homedir(), '.m2'),
    installation ? path.join(installation, 'conf') : '/etc/maven',
  ];
  const files = await Promise.all(
    folders.map((folder) => readFile(path.join(folder, 'settings.xml')).catch(() => new Uint8Array())),
  );
  const documents = files.map((bytes) => parseDocument(decodeText(bytes)?.text ?? '', { xmlMode: true }));
  return (tag) =>
    DomUtils.getElementsByTagName(tag, documents).map((element) => (field) => {
      const text = DomUtils.textContent(DomUtils.getElementsByTagName(field, element.children, false));
      return text.trim().replace(/\$\{env\.(\w+)\}/g, (_, name: string) => process.env[name] ?? '');
    });
}

function coversCentral(mirror: Section): boolean {
  const patterns = mirror('mirrorOf').split(/\s*,\s*/);
  return (
    !patterns.includes('!central') && ['central', '*', 'external:*'].some((one) => patterns.includes(one))
  );
}

function isExempt(url: string, proxy: Section): boolean {
  const hostname = URL.canParse(url) ? new URL(url).hostname : '';
  return proxy('nonProxyHosts')
    .split(/\s*[|,]\s*/)
    .some((pattern) => {
      const [start = '', end] = pattern.split('*');
      return end === undefined ? hostname === start : hostname.startsWith(start) && hostname.endsWith(end);
    });
}

function proxyUrl(proxy: Section): string {
  const user =
    proxy('username') && `${encodeURIComponent(proxy('username'))}:${encodeURIComponent(proxy('password'))}@`;
  return `http://${user}${proxy('host')}:${proxy('port') || 8080}`;
}
