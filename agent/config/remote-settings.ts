import { hostname } from 'node:os';
import * as z from 'zod';
import {
  agentNameSchema,
  hostPathSchema,
  MAX_DRIVES,
  MAX_NAME_LENGTH,
  MAX_ROOMS_PER_DRIVE,
} from '../../common/agents/admin-operations.ts';
import { idSchema } from '../../common/encoding/schemas.ts';
import { switchSchema } from '../../common/settings/settings.ts';
import { PASSCODE_HASH } from '../policy/passcode-hash.ts';
import { resolveUserPath } from './paths.ts';

const LANGUAGES = ['en', 'de', 'hu'] as const;
const LONGEST_SYNC_DELAY_S = 5;
const NOT_A_HASH = 'must be a hash, never plain text. Remove the line and run: nano-share agent passcode';

export type Language = (typeof LANGUAGES)[number];

const idListSchema = z.array(z.string().refine(isId, 'must be an id of 52 letters and digits'));

/** A list, or its items on one line with commas or spaces between them. */
const wordsSchema = z.preprocess(
  (value) => (typeof value === 'string' ? value.split(/[\s,]+/).filter(Boolean) : value),
  z.array(z.string().trim().toLowerCase()),
);

/** The keys of `remote.yml`. A relative drive path starts at `folder`, where the file is. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the schema is the type
export function remoteSettingsSchema(folder: string) {
  const drive = z.strictObject({
    path: hostPathSchema.transform((written) => resolveUserPath(written, folder)),
    rooms: idListSchema.max(MAX_ROOMS_PER_DRIVE).default([]),
  });
  return z.strictObject({
    name: z
      .preprocess((value) => (typeof value === 'number' ? String(value) : value), agentNameSchema)
      .default(() => hostname().slice(0, MAX_NAME_LENGTH)),
    admin_password: z.string(NOT_A_HASH).regex(PASSCODE_HASH, NOT_A_HASH).optional(),
    drives: z.array(drive).max(MAX_DRIVES).superRefine(checkDrivesDiffer).default([]),
    room_blocks: z
      .record(z.string().refine(isId), idListSchema, 'must map room ids to lists of block ids')
      .default({}),
    deny_anonymous: switchSchema.default(false),
    require_explicit_peer_trust: switchSchema.default(false),
    indexed_languages: wordsSchema.transform(knownLanguages).prefault(() => [systemLanguage(), 'en']),
    indexer_sync_interval: z
      .number()
      .positive()
      .max(24 * 365)
      .default(4),
    indexer_remove_lost_count: z.int().min(1).default(3),
    indexer_force_sync_on_startup: switchSchema.default(true),
    indexer_minimum_delay_between_path_sync: z
      .number()
      .nonnegative()
      .transform((seconds) => Math.min(seconds, LONGEST_SYNC_DELAY_S))
      .default(0),
    indexer_reserved_space: z.number().nonnegative().default(3000),
    indexer_ignored_mimes: wordsSchema.default(['text/javascript', 'application/javascript', 'text/css']),
    indexer_extract_text_limit: z.int().nonnegative().max(100_000_000).default(1_500_000),
    remote_files_restriction: switchSchema.default(true),
    server_process_number: z.int().min(1).max(64).default(1),
    secrets: z.string().optional(),
  });
}

/** Drive paths are absolute, and `indexed_languages` holds known codes only, in a fixed order. */
export type RemoteSettings = z.infer<ReturnType<typeof remoteSettingsSchema>>;
export type DriveSettings = RemoteSettings['drives'][number];

function isId(text: string): boolean {
  return idSchema.safeParse(text).success;
}

function knownLanguages(codes: string[]): Language[] {
  const wanted = codes.map((code) => code.split(/[-_]/)[0]);
  return LANGUAGES.filter((language) => wanted.includes(language) || wanted.includes('all'));
}

function systemLanguage(): string {
  return Intl.DateTimeFormat().resolvedOptions().locale;
}

function checkDrivesDiffer(drives: { path: string; rooms: string[] }[], context: z.RefinementCtx): void {
  const seen = new Set<string>();
  const once = (value: string, path: PropertyKey[], message: string): void => {
    if (seen.has(value)) context.addIssue({ code: 'custom', path, message });
    seen.add(value);
  };
  drives.forEach(({ path, rooms }, at) => {
    once(path, [at, 'path'], 'must name each folder once');
    rooms.forEach((room, index) =>
      once(room, [at, 'rooms', index], 'must be a room that has no other drive'),
    );
  });
}
