import type * as z from 'zod';

/** A request and its answer. Both sides validate what they receive against it. */
export interface Call<Params, Result> {
  name: string;
  params: z.ZodType<Params>;
  result: z.ZodType<Result>;
}

/** A message that gets no answer. */
export interface Notice<Payload> {
  name: string;
  payload: z.ZodType<Payload>;
}

export type ParamsOf<C> = C extends Call<infer Params, unknown> ? Params : never;
export type ResultOf<C> = C extends Call<unknown, infer Result> ? Result : never;

export function defineCall<Params, Result>(
  name: string,
  params: z.ZodType<Params>,
  result: z.ZodType<Result>,
): Call<Params, Result> {
  return { name, params, result };
}

export function defineNotice<Payload>(name: string, payload: z.ZodType<Payload>): Notice<Payload> {
  return { name, payload };
}
