import proxyAddress from 'proxy-addr';
import * as z from 'zod';
import { switchSchema } from '../../common/settings/settings.ts';

const positive = (standard: number): z.ZodDefault<z.ZodInt> => z.int().positive().default(standard);

const publicUrlSchema = z
  .url({ protocol: /^https?$/, error: 'must be an address such as https://nano.example.org/' })
  .refine((url) => !/[?#@]/.test(url), 'must have no query, fragment or password');

const proxySchema = z
  .string()
  .refine(isProxy, 'must be an IP address, a range such as 10.0.0.0/8, or loopback');

export const tlsSchema = z.strictObject({ certificate: z.string(), key: z.string() });

export const smtpSchema = z.strictObject({
  url: z.url({ protocol: /^smtps?$/, error: 'must be like smtps://user:password@mail.example.org' }),
  from: z.string(),
});

/** The keys of `relay.yml`. */
export const relaySettingsSchema = z.strictObject({
  public_url: publicUrlSchema.optional(),
  host: z.string().default('127.0.0.1'),
  port: z.int().min(0).max(65_535).default(8420),
  tls: tlsSchema.optional(),
  trusted_proxies: z.array(proxySchema).default([]),
  smtp: smtpSchema.optional(),
  registration: z.enum(['invite', 'open', 'closed']).default('invite'),
  licences: switchSchema.default(false),
  cache_size_mb: z.number().nonnegative().default(2048),
  account_storage_mb: z.number().positive().default(1024),
  log_level: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  metrics_token: z.string().min(16).optional(),
  rate_limits: z
    .strictObject({
      // In an hour
      failures_per_account: positive(10),
      failures_per_address: positive(50),
      mails_per_recipient: positive(10),
      mails_per_address: positive(30),
      // In a minute
      calls_per_address: positive(1200),
      messages_per_account: positive(600),
      // At once
      connections_per_address: positive(1000),
    })
    .prefault({}),
});

export type RelaySettings = z.infer<typeof relaySettingsSchema>;

export interface RelayConfig extends RelaySettings {
  dataDir: string;
}

function isProxy(address: string): boolean {
  try {
    return Boolean(proxyAddress.compile(address));
  } catch {
    return false;
  }
}
