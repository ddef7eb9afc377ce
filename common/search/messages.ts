import * as z from 'zod';
import { defineRoomOperation } from '../channel/operation.ts';
import { MAX_NAME_LENGTH, pathProblem } from '../drive/path.ts';
import { countSchema, timeSchema } from '../encoding/schemas.ts';
import { MAX_QUERY_LENGTH } from './query/query.ts';
import { MAX_HITS, REASONS } from './results.ts';

/** A page of hits with the longest paths still fits in one frame. */
export const PAGE_HITS = 50;

const snippetSchema = z.object({
  text: z.string().max(3 * MAX_NAME_LENGTH),
  marks: z.array(z.tuple([countSchema, countSchema])).max(MAX_NAME_LENGTH),
});

const hitSchema = z.object({
  path: z.string().refine((path) => !pathProblem(path), 'not a path'),
  type: z.enum(['file', 'folder']).catch('file'),
  size: countSchema,
  modified: timeSchema,
  score: z.number(),
  reason: z.enum(REASONS).catch('filter'),
  name: snippetSchema,
  snippet: snippetSchema,
});

export const pageSchema = z.object({
  hits: z.array(hitSchema).max(PAGE_HITS),
  total: countSchema,
  engine: z.enum(['solr', 'lunr']).catch('lunr'),
  indexing: z.boolean(),
  full: z.boolean().default(false),
});
export type Page = z.infer<typeof pageSchema>;

export const querySchema = z.object({
  // In UTF-16 units. The parser counts characters, and names the limit.
  query: z.string().max(2 * MAX_QUERY_LENGTH),
  offset: countSchema.max(MAX_HITS),
  limit: countSchema.min(1).max(PAGE_HITS),
  /** Whether folders are hits too. */
  folders: z.boolean(),
});

export const queryOperation = defineRoomOperation('search.query', {
  needs: 'read',
  params: querySchema,
  result: pageSchema,
});

/** The kind of derived content that holds a document's text, encoded by `textSchema`. */
export const TEXT_KIND = 'text';
export const textSchema = z.object({ text: z.string(), cut: z.boolean() });
