import { Parser } from 'htmlparser2';

export const DAV = 'DAV:';

export interface XmlElement {
  namespace: string;
  name: string;
  children: XmlElement[];
}

/** The elements of a request's body, with their namespaces. It expands no entities and keeps no text. */
export function parseXml(text: string): XmlElement | undefined {
  const document: XmlElement = { namespace: '', name: '', children: [] };
  const open = [{ element: document, attributes: {} as Record<string, string> }];
  const handlers = {
    onopentag(tag: string, attributes: Record<string, string>): void {
      const colon = tag.indexOf(':');
      const declaration = colon < 0 ? 'xmlns' : `xmlns:${tag.slice(0, colon)}`;
      const scope =
        declaration in attributes
          ? attributes
          : open.findLast((outer) => declaration in outer.attributes)?.attributes;
      const element = { namespace: scope?.[declaration] ?? '', name: tag.slice(colon + 1), children: [] };
      open.at(-1)?.element.children.push(element);
      open.push({ element, attributes });
    },
    onclosetag: (): void => void open.pop(),
  };
  new Parser(handlers, { xmlMode: true }).end(text);
  return document.children[0];
}

export function childNamed(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.namespace === DAV && child.name === name);
}

/** Characters that XML cannot hold at all become U+FFFD. */
export function escapeXml(text: string): string {
  return text
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\ufffe\uffff]/gu, '\ufffd');
}

/** An element of the DAV namespace. `content` is XML. */
export function dav(name: string, ...content: string[]): string {
  return `<D:${name}>${content.join('')}</D:${name}>`;
}

export function emptyElement({ namespace, name }: XmlElement): string {
  return /^[\p{L}_][\p{L}\p{N}._-]*$/u.test(name) ? `<${name} xmlns="${escapeXml(namespace)}"/>` : '';
}

export function xmlDocument(root: string, content: string[]): string {
  return `<?xml version="1.0" encoding="utf-8"?>\n<D:${root} xmlns:D="${DAV}">${content.join('\n')}</D:${root}>\n`;
}
