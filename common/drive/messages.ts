import * as z from 'zod';
import { defineRoomOperation } from '../channel/operation.ts';
import { countSchema, emptySchema, idSchema, timeSchema } from '../encoding/schemas.ts';
import { defineNotice } from '../rpc/call.ts';
import { type Entry, MAX_FOLDER_ENTRIES, type OnClash, type Placed } from './entry.ts';
import { MAX_PATH_LENGTH, nameProblem, pathProblem } from './path.ts';

/** A page of the longest names still fits in one frame. */
export const PAGE_ENTRIES = 1000;
export const TRASH_PAGE_ITEMS = 500;
export const MAX_LEFT_OUT_NAMES = 20;
export const MAX_WATCHES = 256;

/** A path in a request. The agent checks its names, so that it can say what is wrong with one. */
export const pathSchema = z.string().max(MAX_PATH_LENGTH);
export const versionSchema = z.string().max(64);
export const onClashSchema: z.ZodType<OnClash> = z.enum(['fail', 'replace', 'keep-both', 'skip']);

// Clients make local files and ZIP entries of what an agent sends, so no `..` or `/` gets past these two.
const nameSchema = z.string().refine((name) => !nameProblem(name), 'not a name');
const answeredPathSchema = z.string().refine((path) => !pathProblem(path), 'not a path');

const typeSchema = z.enum(['file', 'folder', 'broken']).catch('broken');
const trashIdSchema = z.string().regex(/^[a-z0-9-]{1,64}$/, 'not an item of the trash');

const placed = z.object({
  path: answeredPathSchema,
  version: versionSchema,
  outcome: z.enum(['created', 'replaced', 'kept-both', 'conflict', 'skipped']),
});
export const placedSchema: z.ZodType<Placed> = placed;

/** An entry as a short array: name, type, size, modified, version, and whether it is a link. */
export const rowSchema = z.tuple(
  [nameSchema, typeSchema, countSchema, timeSchema, versionSchema, z.boolean()],
  z.unknown(),
);
export type Row = z.infer<typeof rowSchema>;

export function toRow({ name, type, size, modified, version, link }: Entry): Row {
  return [name, type, size, modified, version, link ?? false];
}

export function fromRow([name, type, size, modified, version, link]: Row): Entry {
  return link ? { name, type, size, modified, version, link } : { name, type, size, modified, version };
}

export const listFolder = defineRoomOperation('drive.list', {
  needs: 'read',
  params: z.object({
    path: pathSchema,
    order: z.object({ by: z.enum(['name', 'modified', 'size', 'type']), descending: z.boolean() }),
    limit: z.int().min(1).max(PAGE_ENTRIES),
    /** Continues the listing that an earlier answer began. */
    from: z.object({ snapshot: idSchema, offset: countSchema }).optional(),
  }),
  result: z.object({
    snapshot: idSchema,
    total: countSchema.max(MAX_FOLDER_ENTRIES),
    rows: z.array(rowSchema).max(PAGE_ENTRIES),
  }),
});

export const statEntry = defineRoomOperation('drive.stat', {
  needs: 'read',
  params: z.object({ path: pathSchema }),
  result: z.object({ row: rowSchema }),
});

export const measureFolder = defineRoomOperation('drive.size', {
  needs: 'read',
  params: z.object({ path: pathSchema }),
  result: z.object({ bytes: countSchema, files: countSchema, folders: countSchema, complete: z.boolean() }),
});

/** Lasts as long as the channel. */
export const watchFolder = defineRoomOperation('drive.watch', {
  needs: 'read',
  params: z.object({ path: pathSchema, deep: z.boolean() }),
  result: emptySchema,
});

export const folderChanged = defineNotice('drive.changed', z.object({ path: answeredPathSchema }));

export const makeFolder = defineRoomOperation('drive.mkdir', {
  needs: 'write',
  mutates: true,
  restartable: true,
  params: z.object({ path: pathSchema, parents: z.boolean(), modified: timeSchema.optional() }),
  result: placedSchema,
});

const relocation = z.object({ path: pathSchema, to: pathSchema, onClash: onClashSchema });

export const moveEntry = defineRoomOperation('drive.move', {
  needs: 'write',
  mutates: true,
  restartable: true,
  params: relocation,
  result: placedSchema,
});

export const copyEntry = defineRoomOperation('drive.copy', {
  needs: 'write',
  mutates: true,
  restartable: true,
  params: relocation,
  result: placed.extend({
    leftOut: z.array(answeredPathSchema).max(MAX_LEFT_OUT_NAMES),
    leftOutCount: countSchema,
  }),
});

export const removeEntry = defineRoomOperation('drive.remove', {
  needs: 'write',
  mutates: true,
  restartable: true,
  params: z.object({ path: pathSchema }),
  result: z.object({ id: trashIdSchema }),
});

const trashItemSchema = z.object({
  id: trashIdSchema,
  path: answeredPathSchema,
  type: typeSchema,
  size: countSchema,
  deleted: timeSchema,
  reason: z.enum(['deleted', 'replaced']).catch('deleted'),
  by: idSchema.optional(),
});

/** Newest first. `next` is the `after` of the following page. */
export const listTrash = defineRoomOperation('drive.trash', {
  needs: 'write',
  params: z.object({ after: trashIdSchema.optional() }),
  result: z.object({ items: z.array(trashItemSchema).max(TRASH_PAGE_ITEMS), next: trashIdSchema.optional() }),
});

export const restoreEntry = defineRoomOperation('drive.restore', {
  needs: 'write',
  mutates: true,
  restartable: true,
  params: z.object({ id: trashIdSchema, to: pathSchema.optional(), onClash: onClashSchema }),
  result: placedSchema,
});

/** For the drive's owner alone. Without `id`, it takes everything. */
export const emptyTrash = defineRoomOperation('drive.empty-trash', {
  needs: 'write',
  mutates: true,
  restartable: true,
  params: z.object({ id: trashIdSchema.optional() }),
  result: emptySchema,
});
