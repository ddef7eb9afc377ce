import { validate } from '../encoding/cbor.ts';
import { NanoError } from '../errors.ts';
import type { Call, Notice } from './call.ts';

type Untyped<Context> = (input: unknown, context: Context) => unknown;

/** What one side answers and listens to. `Context` tells a handler who is asking. */
export class Handlers<Context> {
  private readonly calls = new Map<string, Untyped<Context>>();
  private readonly listeners = new Map<string, Set<Untyped<Context>>>();

  handle<Params, Result>(
    call: Call<Params, Result>,
    handler: (params: Params, context: Context) => NoInfer<Result> | Promise<NoInfer<Result>>,
  ): void {
    if (this.calls.has(call.name)) throw new Error(`${call.name} has a handler already`);
    this.calls.set(call.name, (params, context) =>
      handler(validate(call.params, params, call.name), context),
    );
  }

  /** Returns a function that stops listening. */
  on<Payload>(
    notice: Notice<Payload>,
    listener: (payload: Payload, context: Context) => unknown,
  ): () => void {
    const listeners = this.listeners.get(notice.name) ?? new Set();
    const untyped: Untyped<Context> = (payload, context) =>
      listener(validate(notice.payload, payload, notice.name), context);
    this.listeners.set(notice.name, listeners.add(untyped));
    return () => listeners.delete(untyped);
  }

  async answer(name: string, params: unknown, context: Context): Promise<unknown> {
    const handler = this.calls.get(name);
    if (handler) return handler(params, context);
    throw new NanoError('unsupported', `The other side does not know "${name}". It may run an older Nano.`);
  }

  /** Unknown notices are ignored, so that newer peers can add some. */
  async deliver(name: string, payload: unknown, context: Context): Promise<void> {
    const listeners = [...(this.listeners.get(name) ?? [])];
    await Promise.all(listeners.map(async (listener) => listener(payload, context)));
  }
}
