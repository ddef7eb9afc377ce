import type { Context } from 'koa';
import rawBody from 'raw-body';
import type { Entry } from '../../common/drive/entry.ts';
import type { Locks } from './locks.ts';
import { etagOf, type Resource, type Resources } from './resources.ts';
import { parseXml, xmlDocument, type XmlElement } from './xml.ts';

const MAX_XML_BYTES = 64 * 1024;

/** One request, with what its method needs to answer it. */
export interface Exchange {
  ctx: Context;
  resource: Resource;
  resources: Resources;
  locks: Locks;
}

export async function existing({ ctx, resource, resources }: Exchange): Promise<Entry> {
  return (await resources.stat(resource)) ?? ctx.throw(404, 'Nothing is there.');
}

/** `If-Match` and `If-None-Match`, for a request that changes something. */
export function checkConditions(ctx: Context, entry: Entry | undefined): void {
  const matches = (header: string): boolean =>
    entry !== undefined && header.split(',').some((tag) => ['*', etagOf(entry)].includes(tag.trim()));
  const [wanted, unwanted] = [ctx.get('If-Match'), ctx.get('If-None-Match')];
  if ((wanted && !matches(wanted)) || (unwanted && matches(unwanted)))
    ctx.throw(412, 'It has changed since.');
}

/** Undefined for an empty body. */
export async function readXml(ctx: Context): Promise<XmlElement | undefined> {
  const text = await rawBody(ctx.req, { limit: MAX_XML_BYTES, encoding: 'utf8' });
  return text.trim() === '' ? undefined : (parseXml(text) ?? ctx.throw(400, 'The body is not XML.'));
}

export function answerXml(ctx: Context, status: number, root: string, content: string[]): void {
  ctx.status = status;
  ctx.type = 'application/xml; charset=utf-8';
  ctx.body = xmlDocument(root, content);
}
