import fc from 'fast-check';
import type * as z from 'zod';

const AWKWARD_TEXT = [
  ...['', ' ', '.', '..', '../x', 'a//b', 'a/', 'a\\b', 'a\0b', '\0ff', 'a\nb', '__proto__', 'constructor'],
  ...['.nano-share', '.nano-share/trash', '\u202e🎂é', '<b>', '"(*', 'x'.repeat(256), 'a/'.repeat(600) + 'a'],
];
const AWKWARD_NUMBERS = [
  0,
  1,
  -1,
  2,
  255,
  1000,
  0.5,
  2 ** 31,
  2 ** 32,
  2 ** 44,
  8.64e15 + 1,
  2 ** 53 - 1,
  1 - 2 ** 53,
];
const AWKWARD_BYTES = [0, 1, 16, 20, 29, 32, 61, 64, 65, 300].flatMap((length) =>
  [0, 1, 255].map((byte) => new Uint8Array(length).fill(byte)),
);
const AWKWARD = [...AWKWARD_TEXT, ...AWKWARD_NUMBERS, ...AWKWARD_BYTES, true, false, null, [], {}, [[]]];

type Route = (string | number)[];

/** A value and everything inside it, each with the way there. */
function* partsOf(value: unknown, route: Route = []): Generator<[Route, unknown]> {
  yield [route, value];
  if (value === null || typeof value !== 'object' || value instanceof Uint8Array) return;
  for (const [key, part] of Array.isArray(value) ? value.entries() : Object.entries(value))
    yield* partsOf(part, [...route, key]);
}

function replaced(value: unknown, [key, ...rest]: Route, part: unknown): unknown {
  if (key === undefined) return part;
  const inner = replaced((value as Record<string, unknown>)[key], rest, part);
  return Array.isArray(value) ? value.with(Number(key), inner) : { ...(value as object), [key]: inner };
}

/** Makes inputs out of awkward values and the parts of real messages, whose ids and signatures lead past the first checks. */
export class Inputs {
  /** By the name of the field that each was found in. */
  private readonly real = new Map<string, unknown[]>();

  constructor(samples: unknown[]) {
    for (const [route, part] of partsOf(samples)) {
      const field = route.findLast((key) => typeof key === 'string') ?? '';
      if (part !== undefined) this.real.set(field, [...(this.real.get(field) ?? []), part]);
    }
  }

  /** Mostly what the schema accepts, so that the handler is reached; and sometimes a sample with one part changed. */
  for(schema: z.ZodType, samples: unknown[]): fc.Arbitrary<unknown> {
    const shaped = this.shaped(schema, '');
    const damaged = fc
      .tuple(
        fc.oneof(shaped, ...samples.map((sample) => fc.constant(sample))),
        fc.nat(),
        fc.constantFrom<unknown>(...AWKWARD),
      )
      .map(([value, at, part]) => {
        const routes = [...partsOf(value)].map(([route]) => route);
        return replaced(value, routes[at % routes.length]!, part);
      });
    return fc.oneof({ arbitrary: shaped, weight: 2 }, damaged);
  }

  private shaped(schema: z.ZodType, field: string): fc.Arbitrary<unknown> {
    const built = this.built(schema, field);
    const found = this.found(schema, field);
    return built && found ? fc.oneof(built, found) : (built ?? found ?? fc.constantFrom<unknown>(...AWKWARD));
  }

  private built(schema: z.ZodType, field: string): fc.Arbitrary<unknown> | undefined {
    const { def } = schema as
      | z.ZodObject
      | z.ZodArray
      | z.ZodOptional
      | z.ZodNullable
      | z.ZodUnion
      | z.ZodEnum
      | z.ZodLiteral
      | z.ZodTuple;
    const inner = (part: unknown, name = field) => this.shaped(part as z.ZodType, name);
    switch (def.type) {
      case 'object':
        return fc.record(
          Object.fromEntries(Object.entries(def.shape).map(([name, part]) => [name, inner(part, name)])),
        );
      case 'array':
        return fc.array(inner(def.element), { maxLength: 3 });
      case 'tuple':
        return fc.tuple(...def.items.map((item) => inner(item)));
      case 'optional':
      case 'nullable':
        return fc.option(inner(def.innerType), { nil: def.type === 'optional' ? undefined : null, freq: 2 });
      case 'union':
        return fc.oneof(...def.options.map((option) => inner(option)));
      case 'enum':
        return fc.constantFrom(...Object.values(def.entries));
      case 'literal':
        return fc.constantFrom(...def.values);
      default:
        return undefined;
    }
  }

  private found(schema: z.ZodType, field: string): fc.Arbitrary<unknown> | undefined {
    const accepted = (values: unknown[]) => values.filter((value) => schema.safeParse(value).success);
    const ids = ['id', 'room'].flatMap((name) => this.real.get(name) ?? []).slice(0, 40);
    const pools = [this.real.get(field) ?? [], [...AWKWARD, ...ids]]
      .map(accepted)
      .filter((pool) => pool.length > 0);
    return pools.length > 0 ? fc.oneof(...pools.map((pool) => fc.constantFrom(...pool))) : undefined;
  }
}
