import * as z from 'zod';

const TYPE_NAMES: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'a set of "key: value" lines',
  record: 'a set of "key: value" lines',
  string: 'text',
};

/** Says what is allowed. It never repeats the value, which may be a password. */
export function describeIssue(issue: z.core.$ZodIssue, schema: z.ZodType): string {
  if (issue.code === 'unrecognized_keys') {
    const known = keysAt(schema, issue.path);
    const allowed = known.length > 0 ? ` Allowed here: ${known.join(', ')}.` : '';
    return `"${issue.keys[0]}" is not a setting.${allowed}`;
  }
  const name = issue.path.filter((step) => typeof step === 'string').join('.') || 'the file';
  return `${typeof issue.path.at(-1) === 'number' ? 'each item of ' : ''}${name} ${requirement(issue)}.`;
}

function requirement(issue: z.core.$ZodIssue): string {
  if (/^(must|is) /.test(issue.message)) return issue.message; // The schema's own wording.
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `must be one of: ${issue.values.join(', ')}`;
    case 'too_small':
      return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}${unit(issue.origin)}`;
    case 'too_big':
      return `must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}${unit(issue.origin)}`;
    default:
      return `is not valid: ${issue.message}`;
  }
}

function unit(origin: string): string {
  if (origin === 'string') return ' characters long';
  return origin === 'array' ? ' items long' : '';
}

function keysAt(schema: unknown, path: PropertyKey[]): string[] {
  const [step, ...rest] = path;
  if (schema instanceof z.ZodObject) {
    return step === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[String(step)], rest);
  }
  if (schema instanceof z.ZodArray) return keysAt(schema.element, rest);
  if (schema instanceof z.ZodPipe) return [...keysAt(schema.in, path), ...keysAt(schema.out, path)];
  const inner = (schema as z.ZodOptional | undefined)?.def.innerType;
  return inner ? keysAt(inner, path) : [];
}
