import path from 'node:path';
import * as z from 'zod';
import { adminPolicySchema, hostPathSchema } from '../../common/agents/admin-operations.ts';
import { switchSchema } from '../../common/settings/settings.ts';
import { resolveUserPath } from './paths.ts';

/** The keys of `local.yml`. */
export const localSettingsSchema = z.strictObject({
  log_config: z
    .strictObject({
      level: z.enum(['debug', 'info', 'warn', 'error']).default('info'),
      rotation_size_mb: z.number().min(0.001).max(10_000).default(10),
      retention_files: z.int().min(1).max(1000).default(5),
    })
    .prefault({}),
  remote_admin_policy: adminPolicySchema.default('restrict'),
  localhost_network_security: z.enum(['ec', 'basic']).default('ec'),
  path_unicode_normalization: z.enum(['default', 'keep', 'NFC', 'NFD', 'NFKC', 'NFKD']).default('default'),
  restrict_sensitive_path_access: switchSchema.default(true),
  config_dir: hostPathSchema.optional(),
  data_dir: hostPathSchema.optional(),
  pid_dir: hostPathSchema.default('pid'),
  solr_dir: hostPathSchema.default('solr'),
  solr_data_dir: hostPathSchema.default('data'),
  solr_logs_dir: hostPathSchema.default('logs'),
  tika_dir: hostPathSchema.default('tika'),
  tika_logs_dir: hostPathSchema.default('logs'),
  java_dir: hostPathSchema.optional(),
  solr_bundle_dir: hostPathSchema.optional(),
  tika_bundle_dir: hostPathSchema.optional(),
  solr_url: z.url({ protocol: /^https?$/, error: 'must be an http:// or https:// address' }).optional(),
});

type WrittenSettings = z.infer<typeof localSettingsSchema>;

/** Every folder in it is absolute. */
export type LocalSettings = WrittenSettings & { config_dir: string; data_dir: string };

/** Where one instance of the agent lives. */
export interface AgentPlace {
  localFile: string;
  /** Used unless `local.yml` names another. */
  dataDir: string;
  /** Other folders that hold Nano's own state, which no drive may touch. */
  ownFolders?: string[];
}

export function resolveFolders(written: WrittenSettings, place: AgentPlace): LocalSettings {
  const beside = path.dirname(place.localFile);
  const optional = (folder?: string): string | undefined => folder && resolveUserPath(folder, beside);
  const data_dir = optional(written.data_dir) ?? place.dataDir;
  const solr_dir = resolveUserPath(written.solr_dir, data_dir);
  const tika_dir = resolveUserPath(written.tika_dir, data_dir);
  return {
    ...written,
    config_dir: optional(written.config_dir) ?? beside,
    data_dir,
    pid_dir: resolveUserPath(written.pid_dir, data_dir),
    solr_dir,
    solr_data_dir: resolveUserPath(written.solr_data_dir, solr_dir),
    solr_logs_dir: resolveUserPath(written.solr_logs_dir, solr_dir),
    tika_dir,
    tika_logs_dir: resolveUserPath(written.tika_logs_dir, tika_dir),
    java_dir: optional(written.java_dir),
    solr_bundle_dir: optional(written.solr_bundle_dir),
    tika_bundle_dir: optional(written.tika_bundle_dir),
  };
}
