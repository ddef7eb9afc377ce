import { randomUUID } from 'node:crypto';
import type { Context } from 'koa';
import { LRUCache } from 'lru-cache';
import { isWithin } from '../../common/drive/path.ts';
import type { Resource } from './resources.ts';
import { dav } from './xml.ts';

const LOCK_SECONDS = 3600;
const MAX_LOCKS = 1000;
const KIND = dav('lockscope', dav('exclusive')) + dav('locktype', dav('write'));

export const SUPPORTED_LOCK = dav('lockentry', KIND);

/**
 * Exclusive write locks, without which Finder and Office open everything read-only. They bind the programs that
 * use this server, and not the room's other members.
 */
export class Locks {
  private readonly tokens = new LRUCache<string, string>({ max: MAX_LOCKS, ttl: LOCK_SECONDS * 1000 });

  /** Refuses a change to what somebody else has locked, or to a folder above or below that. */
  check(ctx: Context, { names }: Resource): void {
    const path = names.join('/');
    for (const [locked, token] of this.tokens.entries()) {
      const applies = isWithin(locked, path) || isWithin(path, locked);
      if (applies && !ctx.get('If').includes(token)) ctx.throw(423, 'Another program has locked it.');
    }
  }

  /** Also renews the lock whose token the request shows. */
  take(ctx: Context, resource: Resource): string {
    this.check(ctx, resource);
    const path = resource.names.join('/');
    const token = this.tokens.get(path) ?? `urn:uuid:${randomUUID()}`;
    this.tokens.set(path, token);
    return token;
  }

  holds({ names }: Resource, header: string): boolean {
    const token = this.tokens.get(names.join('/'));
    return token !== undefined && header.includes(token);
  }

  release({ names }: Resource): void {
    for (const locked of [...this.tokens.keys()])
      if (isWithin(names.join('/'), locked)) this.tokens.delete(locked);
  }

  discovery(names: string[]): string {
    const token = this.tokens.get(names.join('/'));
    if (!token) return '';
    const terms = dav('depth', 'infinity') + dav('timeout', `Second-${LOCK_SECONDS}`);
    return dav('activelock', KIND, terms, dav('locktoken', dav('href', token)));
  }
}
