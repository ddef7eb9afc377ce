import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import type * as z from 'zod';
import { messageOf, NanoError } from '../../common/errors.ts';
import { expandHome } from '../../common/settings/home-folder.ts';
import { parseSettings } from '../../common/settings/settings.ts';
import { describeIssue } from '../../common/settings/wording.ts';
import { variableOf, withEnvironment } from './environment.ts';
import {
  type RelayConfig,
  type RelaySettings,
  relaySettingsSchema,
  smtpSchema,
  tlsSchema,
} from './relay-config.ts';

/** The file may leave half of a section to the environment, such as the address with the SMTP password. */
const fileSchema = relaySettingsSchema.extend({
  tls: tlsSchema.partial().optional(),
  smtp: smtpSchema.partial().optional(),
});

export function settingsFileOf(dataDir: string): string {
  return path.join(dataDir, 'relay.yml');
}

/** `relay.yml` in the data folder, under the environment, under the command's flags. */
export async function loadRelayConfig(
  dataDir: string,
  flags: Partial<RelaySettings> = {},
  environment: NodeJS.ProcessEnv = process.env,
): Promise<RelayConfig> {
  const file = settingsFileOf(dataDir);
  const fromFile = parseSettings(await readSettings(dataDir), fileSchema, file);
  const given = Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));
  const merged = { ...withEnvironment(fromFile, relaySettingsSchema, environment), ...given };
  const result = relaySettingsSchema.safeParse(merged);
  if (!result.success) {
    const [issue] = result.error.issues as [z.core.$ZodIssue];
    const variable = variableOf(issue.path);
    const source =
      String(issue.path[0]) in given ? 'The command line' : environment[variable] ? variable : file;
    throw new NanoError('invalid-config', `${source}: ${describeIssue(issue, relaySettingsSchema)}`);
  }
  const { tls } = result.data;
  const locate = (name: string): string => path.resolve(dataDir, expandHome(name, homedir));
  return {
    ...result.data,
    dataDir,
    tls: tls && { certificate: locate(tls.certificate), key: locate(tls.key) },
  };
}

/** Empty when there is no `relay.yml`. */
export async function readSettings(dataDir: string): Promise<Uint8Array> {
  const file = settingsFileOf(dataDir);
  try {
    return new Uint8Array(await readFile(file));
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return new Uint8Array();
    throw new NanoError('invalid-config', `Cannot read ${file}: ${messageOf(cause)}`, { cause });
  }
}
