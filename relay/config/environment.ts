import * as z from 'zod';

export type SettingsTree = Record<string, unknown>;

const PREFIX = 'NANO_RELAY';

/** `smtp.url` is `NANO_RELAY_SMTP_URL`. */
export function variableOf(keys: PropertyKey[]): string {
  return [PREFIX, ...keys.filter((key) => typeof key === 'string')].join('_').toUpperCase();
}

/** `settings`, with each key replaced for which the environment has a variable. */
export function withEnvironment(
  settings: SettingsTree,
  schema: z.ZodObject,
  environment: NodeJS.ProcessEnv,
  parents: string[] = [],
): SettingsTree {
  const merged = { ...settings };
  for (const [key, wrapped] of Object.entries(schema.shape)) {
    const keys = [...parents, key];
    const field = unwrap(wrapped);
    const text = environment[variableOf(keys)]?.trim();
    if (field instanceof z.ZodObject) {
      const section = withEnvironment((settings[key] ?? {}) as SettingsTree, field, environment, keys);
      if (Object.keys(section).length > 0) merged[key] = section;
    } else if (text) {
      merged[key] = valueOf(text, field);
    }
  }
  return merged;
}

function valueOf(text: string, field: z.ZodType): unknown {
  if (field instanceof z.ZodArray) return text.split(/[\s,]+/);
  return field instanceof z.ZodNumber && Number.isFinite(Number(text)) ? Number(text) : text;
}

function unwrap(schema: z.ZodType): z.ZodType {
  const wraps =
    schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault;
  return wraps ? unwrap(schema.unwrap() as z.ZodType) : schema;
}
