import * as z from 'zod';

const perHour = (standard: number): z.ZodDefault<z.ZodInt> => z.int().positive().default(standard);

/** The keys of `relay.yml`. */
export const relaySettingsSchema = z.strictObject({
  public_url: z.url({ protocol: /^https?$/ }).optional(),
  host: z.string().default('127.0.0.1'),
  port: z.int().min(0).max(65_535).default(8420),
  tls: z.strictObject({ certificate: z.string(), key: z.string() }).optional(),
  trusted_proxies: z.array(z.string()).default([]),
  smtp: z.strictObject({ url: z.url({ protocol: /^smtps?$/ }), from: z.string() }).optional(),
  registration: z.enum(['invite', 'open', 'closed']).default('invite'),
  licences: z.boolean().default(false),
  cache_size_mb: z.number().nonnegative().default(2048),
  log_level: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  rate_limits: z
    .strictObject({
      failures_per_account: perHour(10),
      failures_per_address: perHour(50),
      mails_per_recipient: perHour(10),
      mails_per_address: perHour(30),
    })
    .prefault({}),
});

export type RelaySettings = z.infer<typeof relaySettingsSchema>;

export interface RelayConfig extends RelaySettings {
  dataDir: string;
}
