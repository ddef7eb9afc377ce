import * as z from 'zod';
import { defineAdminOperation } from '../channel/operation.ts';
import { countSchema, emptySchema, idSchema, timeSchema } from '../encoding/schemas.ts';
import { verifiedListSchema } from './verified-list.ts';

export const MAX_NAME_LENGTH = 64;
export const MAX_DRIVES = 100;
export const MAX_ROOMS_PER_DRIVE = 100;
export const MAX_PICKER_FOLDERS = 1000;
export const MAX_LOG_LINES = 1000;
const MAX_HOST_PATH_LENGTH = 4096;
const MAX_REVIEWED_HEADS = 256;

export const agentNameSchema = z.string().trim().min(1, 'must not be empty').max(MAX_NAME_LENGTH);
export const adminPolicySchema = z.enum(['allow', 'restrict', 'deny']);

/** A folder on the agent's computer, as that system writes it. */
export const hostPathSchema = z
  .string()
  .min(1, 'must not be empty')
  .max(MAX_HOST_PATH_LENGTH)
  .refine((path) => !path.includes('\0'), 'must not hold a zero byte');

const driveStatusSchema = z.object({
  path: z.string(),
  /** Why it cannot be served now. */
  problem: z.string().optional(),
  /** The rooms that `remote.yml` gives it, each with the reason if it is not served. */
  rooms: z.array(z.object({ id: idSchema, problem: z.string().optional() })),
});
export type DriveStatus = z.infer<typeof driveStatusSchema>;

const agentStatusSchema = z.object({
  name: z.string(),
  version: z.string(),
  platform: z.string(),
  started: timeSchema,
  policy: adminPolicySchema,
  passcode: z.enum(['none', 'set', 'locked']),
  denyAnonymous: z.boolean(),
  requireExplicitPeerTrust: z.boolean(),
  /** Tells the owner's device whether its list of verified people has arrived. */
  verified: z.object({ serial: countSchema, digest: idSchema }),
  readOnly: z.boolean(),
  /** What is wrong in `remote.yml`, if it was edited by hand. */
  settingsProblem: z.string().optional(),
  index: z.object({
    engine: z.string(),
    files: countSchema,
    pending: countSchema,
    notes: z.array(z.string()),
  }),
  drives: z.array(driveStatusSchema),
});
export type AgentStatus = z.infer<typeof agentStatusSchema>;

export const statusOperation = defineAdminOperation('agent.status', {
  needs: 'owner',
  params: emptySchema,
  result: agentStatusSchema,
});

/** Does nothing but pass the admin policy, so that a page can try a passcode. */
export const checkAccessOperation = defineAdminOperation('agent.check-access', {
  needs: 'admin',
  params: emptySchema,
  result: emptySchema,
});

const folderSchema = z.object({ name: z.string(), path: z.string() });
const folderListingSchema = z.object({
  path: z.string(),
  parent: z.string().optional(),
  /** Why this folder cannot be a drive. */
  refusal: z.string().optional(),
  folders: z.array(z.string()),
  /** How many more there are than `folders` holds. */
  omitted: countSchema,
  separator: z.string(),
  /** Home, and the disks. */
  places: z.array(folderSchema),
});
export type FolderListing = z.infer<typeof folderListingSchema>;

export const browseOperation = defineAdminOperation('agent.browse', {
  needs: 'admin',
  params: z.object({ path: hostPathSchema.optional() }),
  result: folderListingSchema,
});

/** Answers with the folder's real path, also when it was a drive already. */
export const createDriveOperation = defineAdminOperation('agent.create-drive', {
  needs: 'admin',
  mutates: true,
  params: z.object({ path: hostPathSchema }),
  result: z.object({ path: z.string() }),
});

export const deleteDriveOperation = defineAdminOperation('agent.delete-drive', {
  needs: 'admin',
  mutates: true,
  params: z.object({ path: hostPathSchema }),
  result: z.object({ rooms: z.array(idSchema) }),
});

/** `heads` are those of the graph whose members the owner reviewed. */
export const attachOperation = defineAdminOperation('agent.attach', {
  needs: 'admin',
  mutates: true,
  params: z.object({
    path: hostPathSchema,
    room: idSchema,
    heads: z.array(idSchema).min(1).max(MAX_REVIEWED_HEADS),
  }),
  result: emptySchema,
});

export const detachOperation = defineAdminOperation('agent.detach', {
  needs: 'admin',
  mutates: true,
  params: z.object({ room: idSchema }),
  result: emptySchema,
});

const settingsChangeSchema = z.object({
  name: agentNameSchema.optional(),
  denyAnonymous: z.boolean().optional(),
  requireExplicitPeerTrust: z.boolean().optional(),
});
export type SettingsChange = z.infer<typeof settingsChangeSchema>;

export const configureOperation = defineAdminOperation('agent.configure', {
  needs: 'admin',
  mutates: true,
  params: settingsChangeSchema,
  result: emptySchema,
});

const logNameSchema = z.enum(['process', 'access']);
export type LogName = z.infer<typeof logNameSchema>;

/** The newest lines, oldest first. Each is a JSON object. */
export const logsOperation = defineAdminOperation('agent.logs', {
  needs: 'admin',
  params: z.object({ log: logNameSchema, lines: z.int().min(1).max(MAX_LOG_LINES) }),
  result: z.object({ lines: z.array(z.string()) }),
});

export const rotateSecretsOperation = defineAdminOperation('agent.rotate-secrets', {
  needs: 'admin',
  mutates: true,
  params: emptySchema,
  result: emptySchema,
});

/** The owner's signature is its authority, so it needs no passcode. */
export const verifiedListOperation = defineAdminOperation('agent.verified-list', {
  needs: 'owner',
  params: z.object({ list: verifiedListSchema }),
  result: emptySchema,
});
