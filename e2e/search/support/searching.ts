import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, vi } from 'vitest';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { publicData } from '../../support/public-data.ts';
import type { Stack } from '../../support/stack.ts';

/** Starting Java on a busy machine takes longer than the usual patience. */
export const PATIENT = { timeout: 110_000, interval: 100 };

export async function pathsFor(client: PeerClient, room: string, query: string) {
  const { hits, sources } = await client.search.query({ query, room, limit: 200 });
  expect(sources.map(({ problem }) => problem)).toEqual([undefined]);
  return hits.map((hit) => hit.path).sort();
}

export function found({ owner, room }: Stack, query: string) {
  return pathsFor(owner.client, room, query);
}

export function indexStatus(stack: Stack) {
  return stack.agent.agent.search.status();
}

export async function indexed(stack: Stack, expected: { files?: number; engine?: string } = {}) {
  await vi.waitFor(
    async () => expect(await indexStatus(stack)).toMatchObject({ pending: 0, ...expected }),
    PATIENT,
  );
}

/** Copies the public documents into `folder`, and says which words each holds. */
export function copyPublicDocuments(folder: string) {
  cpSync(path.join(publicData, 'documents'), folder, { recursive: true });
  const [, ...rows] = readFileSync(path.join(publicData, 'documents.tsv'), 'utf8').trim().split('\n');
  return rows.map((row) => {
    const [file = '', format = '', words = ''] = row.split('\t');
    return { file, format, words: words.split('|').filter(Boolean) };
  });
}
