import * as z from 'zod';
import { countSchema, emptySchema } from '../../../common/encoding/schemas.ts';
import { defineCall, defineNotice } from '../../../common/rpc/call.ts';
import type { Handlers } from '../../../common/rpc/handlers.ts';
import { RpcPeer } from '../../../common/rpc/rpc-peer.ts';
import { type Page, querySchema, textSchema } from '../../../common/search/messages.ts';
import type { Language } from '../../../common/search/words/forms.ts';
import type { Launch } from '../../children/supervised.ts';
import type { SolrAddress } from '../solr/solr-http.ts';
import type { Mounted } from './disk.ts';

// Between the agent's main process and its indexer, which are always the same version.

const MAX_FRAME_BYTES = 64 * 2 ** 20;
/** For all rooms together. */
const MAX_OPEN_CALLS = 256;

/** The indexer's argument. It is started again when any of it changes. */
export interface IndexerSettings {
  folder: string;
  /** Never indexed, even where a drive holds them: the index would chase its own changes. */
  ownFolders: string[];
  /** The agent's id. */
  owner: string;
  languages: Language[];
  scanIntervalMs: number;
  scanAtStart: boolean;
  lostAfterScans: number;
  pauseMs: number;
  reservedBytes: number;
  ignoredMimes: string[];
  textLimit: number;
  maxDriveFiles: number;
}

/** What the indexer has to work with now. */
export interface Surroundings {
  drives: string[];
  solr?: SolrAddress;
  tika?: Launch;
}

export interface IndexerStatus {
  engine: 'solr' | 'lunr';
  files: number;
  pending: number;
  notes: string[];
  hasTika: boolean;
  solrProblem?: string;
}

export const surroundingsNotice = defineNotice('surroundings', z.custom<Surroundings>());
export const changedNotice = defineNotice(
  'changed',
  z.object({ drive: z.string(), paths: z.array(z.string()) }),
);
export const statusCall = defineCall('status', emptySchema, z.custom<IndexerStatus>());
export const queryCall = defineCall(
  'query',
  querySchema.extend({ drive: z.string(), root: z.string() }),
  z.custom<Page>(),
);
export const textCall = defineCall(
  'text',
  z.object({ drive: z.string(), path: z.string(), most: countSchema }),
  textSchema,
);

/** The indexer asks these of the main process. */
export const mountCall = defineCall(
  'mount',
  z.object({ drive: z.string() }),
  z.custom<{ mounted?: Mounted }>(),
);
export const logNotice = defineNotice(
  'log',
  z.object({ level: z.enum(['debug', 'warn', 'error']), line: z.string() }),
);

export function ipcPeer(
  send: (frame: Uint8Array) => void,
  handlers: Handlers<unknown>,
  report: (error: unknown) => void,
): RpcPeer {
  return new RpcPeer({
    send,
    handlers,
    report,
    context: () => undefined,
    maxFrameBytes: MAX_FRAME_BYTES,
    maxOpenCalls: MAX_OPEN_CALLS,
  });
}
