import { STATUS_CODES } from 'node:http';
import mime from 'mime';
import type { Entry } from '../../common/drive/entry.ts';
import { displayName } from '../../common/drive/path.ts';
import { answerXml, type Exchange, existing, readXml } from './exchange.ts';
import { SUPPORTED_LOCK } from './locks.ts';
import { etagOf, hrefOf } from './resources.ts';
import { childNamed, DAV, dav, emptyElement, escapeXml, type XmlElement } from './xml.ts';

/** Explorer sets its own times and attributes after each copy, and gives the copy up if they are refused. */
const WINDOWS_PROPERTIES = 'urn:schemas-microsoft-com:';

export function typeOf(name: string): string {
  return mime.getType(name) ?? 'application/octet-stream';
}

export async function propfind(exchange: Exchange): Promise<void> {
  const { ctx, resource, resources, locks } = exchange;
  const request = await readXml(ctx);
  const entry = await existing(exchange);
  const depth = ctx.get('Depth') || '1';
  if (entry.type === 'folder' && depth !== '0' && depth !== '1') {
    return answerXml(ctx, 403, 'error', [dav('propfind-finite-depth')]);
  }
  const children = entry.type === 'folder' && depth === '1' ? await resources.list(resource) : [];
  const describe = (names: string[], described: Entry): string => {
    const known = { ...propertiesOf(described), lockdiscovery: locks.discovery(names) };
    return dav('response', dav('href', hrefOf(names, described.type === 'folder')), select(known, request));
  };
  const responses = children.map((child) => describe([...resource.names, child.name], child));
  answerXml(ctx, 207, 'multistatus', [describe(resource.names, entry), ...responses]);
}

/** A drive has nowhere to keep other programs' properties. */
export async function proppatch(exchange: Exchange): Promise<void> {
  const { ctx, resource, locks } = exchange;
  const request = await readXml(ctx);
  const entry = await existing(exchange);
  locks.check(ctx, resource);
  const properties = request?.children.flatMap((update) => childNamed(update, 'prop')?.children ?? []) ?? [];
  const status = properties.every(({ namespace }) => namespace === WINDOWS_PROPERTIES) ? 200 : 403;
  const href = dav('href', hrefOf(resource.names, entry.type === 'folder'));
  answerXml(ctx, 207, 'multistatus', [dav('response', href, propstat(status, properties.map(emptyElement)))]);
}

function propertiesOf(entry: Entry): Record<string, string> {
  const shared = {
    displayname: escapeXml(displayName(entry.name)),
    getlastmodified: new Date(entry.modified).toUTCString(),
    supportedlock: SUPPORTED_LOCK,
  };
  if (entry.type === 'folder') return { ...shared, resourcetype: dav('collection') };
  return {
    ...shared,
    resourcetype: '',
    getcontentlength: String(entry.size),
    getcontenttype: typeOf(entry.name),
    getetag: escapeXml(etagOf(entry)),
  };
}

function select(known: Record<string, string>, request: XmlElement | undefined): string {
  const element = (name: string): string =>
    dav(name, childNamed(request, 'propname') ? '' : (known[name] ?? ''));
  const wanted = childNamed(request, 'prop')?.children;
  if (!wanted) return propstat(200, Object.keys(known).map(element));
  const isKnown = ({ namespace, name }: XmlElement): boolean =>
    namespace === DAV && Object.hasOwn(known, name);
  const found = wanted.filter(isKnown).map(({ name }) => element(name));
  return (
    propstat(200, found) + propstat(404, wanted.filter((property) => !isKnown(property)).map(emptyElement))
  );
}

function propstat(status: number, properties: string[]): string {
  if (properties.length === 0) return '';
  return dav(
    'propstat',
    dav('prop', ...properties),
    dav('status', `HTTP/1.1 ${status} ${STATUS_CODES[status]}`),
  );
}
