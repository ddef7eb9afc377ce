import { type Deferred, deferred } from '../async/deferred.ts';
import { decode, encode, validate } from '../encoding/cbor.ts';
import { cancelled, fromPlainError, NanoError, toPlainError } from '../errors.ts';
import type { Call, Notice } from './call.ts';
import { type Frame, frameSchema } from './frames.ts';
import type { Handlers } from './handlers.ts';

const DEFAULT_TIMEOUT_MS = 60_000;

export interface CallOptions {
  signal?: AbortSignal;
  /** `Infinity` for a call that may wait as long as the connection lasts. */
  timeoutMs?: number;
}

export interface RpcOptions<Context> {
  send(frame: Uint8Array): void;
  handlers: Handlers<Context>;
  /** `signal` fires when the caller cancels or the connection ends. */
  context(signal: AbortSignal): Context;
  /** Gets what no caller will see: bugs in handlers, and failed notices. */
  report(error: unknown): void;
  maxFrameBytes: number;
  maxOpenCalls: number;
}

/** One end of a connection on which both sides make calls. The owner moves the bytes. */
export class RpcPeer<Context = unknown> {
  private readonly waiting = new Map<number, Deferred<unknown>>();
  private readonly serving = new Map<number, AbortController>();
  private readonly lifetime = new AbortController();
  private nextId = 0;

  constructor(private readonly options: RpcOptions<Context>) {}

  async call<Params, Result>(
    call: Call<Params, Result>,
    params: NoInfer<Params>,
    { signal, timeoutMs = DEFAULT_TIMEOUT_MS }: CallOptions = {},
  ): Promise<Result> {
    if (this.lifetime.signal.aborted) throw this.lifetime.signal.reason;
    if (signal?.aborted) throw cancelled();
    const id = this.nextId++;
    const answer = deferred<unknown>();
    const giveUp = (error: NanoError): void => {
      this.send({ type: 'cancel', id });
      answer.reject(error);
    };
    const abort = (): void => giveUp(cancelled());
    const expire = (): void => giveUp(new NanoError('timeout', 'No answer came in time. Try again.'));
    const timer = Number.isFinite(timeoutMs) ? setTimeout(expire, timeoutMs) : undefined;
    signal?.addEventListener('abort', abort);
    this.waiting.set(id, answer);
    try {
      this.send({ type: 'call', id, name: call.name, params });
      return validate(call.result, await answer.promise, `the answer to ${call.name}`);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      this.waiting.delete(id);
    }
  }

  notify<Payload>(notice: Notice<Payload>, payload: NoInfer<Payload>): void {
    this.send({ type: 'notice', name: notice.name, payload });
  }

  /** Throws if the bytes are no frame, after which the owner should drop the connection. */
  receive(bytes: Uint8Array): void {
    if (this.lifetime.signal.aborted) return;
    const frame = decode(frameSchema, bytes, 'a message');
    const { handlers, context, report } = this.options;
    switch (frame.type) {
      case 'call':
        return void this.serve(frame.id, frame.name, frame.params).catch(report);
      case 'result':
        return this.waiting.get(frame.id)?.resolve(frame.value);
      case 'error':
        return this.waiting.get(frame.id)?.reject(fromPlainError(frame.error));
      case 'cancel':
        return this.serving.get(frame.id)?.abort(cancelled());
      case 'notice':
        return void handlers.deliver(frame.name, frame.payload, context(this.lifetime.signal)).catch(report);
    }
  }

  /** Fails every open and later call with `reason`. */
  close(reason: NanoError): void {
    this.lifetime.abort(reason);
    for (const answer of this.waiting.values()) answer.reject(reason);
    for (const controller of this.serving.values()) controller.abort(reason);
  }

  private async serve(id: number, name: string, params: unknown): Promise<void> {
    const { handlers, context, report, maxOpenCalls } = this.options;
    if (this.serving.size >= maxOpenCalls || this.serving.has(id)) {
      const refusal = new NanoError(
        'limit-exceeded',
        `At most ${maxOpenCalls} requests may be open at once.`,
      );
      return this.send({ type: 'error', id, error: toPlainError(refusal) });
    }
    const controller = new AbortController();
    this.serving.set(id, controller);
    try {
      this.send({
        type: 'result',
        id,
        value: await handlers.answer(name, params, context(controller.signal)),
      });
    } catch (error) {
      if (!(error instanceof NanoError)) report(error);
      this.send({ type: 'error', id, error: toPlainError(error) });
    } finally {
      this.serving.delete(id);
    }
  }

  private send(frame: Frame): void {
    if (this.lifetime.signal.aborted) return;
    const bytes = encode(frame);
    const { maxFrameBytes } = this.options;
    if (bytes.length > maxFrameBytes) {
      throw new NanoError('limit-exceeded', `This message is over the limit of ${maxFrameBytes} bytes.`);
    }
    this.options.send(bytes);
  }
}
