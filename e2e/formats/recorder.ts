import * as z from 'zod';
import { Operations } from '../../agent/gateway/operations.ts';
import { decode, encode } from '../../common/encoding/cbor.ts';
import { Handlers } from '../../common/rpc/handlers.ts';
import { RpcPeer } from '../../common/rpc/rpc-peer.ts';
import { frameSchema } from '../../common/rpc/frames.ts';
import { loadCatalogue } from './catalogue.ts';

const SAMPLES_PER_NAME = 2;
const LARGEST_SAMPLE_BYTES = 8 * 1024;

export const recordingSchema = z.object({
  /** One of each type, as it crossed a socket. */
  frames: z.array(z.custom<Uint8Array>()),
  /** Calls, notices and the operations inside channels. A notice has no result. */
  messages: z.array(z.object({ name: z.string(), input: z.unknown(), result: z.unknown().optional() })),
});
export type Recording = z.infer<typeof recordingSchema>;

/** Records what every relay, agent and client in this process receives while `work` runs. */
export async function recorded<T>(work: () => Promise<T>): Promise<T & { recording: Recording }> {
  // What the agent says to its own children is no format: both sides are always of one version.
  const names = new Set((await loadCatalogue()).map(({ name }) => name));
  const messages: Recording['messages'] = [];
  const frames = new Map<string, Uint8Array>();
  const { answer, deliver } = Handlers.prototype;
  const { find } = Operations.prototype;
  const { receive } = RpcPeer.prototype;

  function note<Result>(name: string, input: unknown, result: Result) {
    if (!names.has(name)) return result;
    const bytes = encode({ name, input, result });
    const isWanted = messages.filter((message) => message.name === name).length < SAMPLES_PER_NAME;
    if (isWanted && bytes.length <= LARGEST_SAMPLE_BYTES)
      messages.push(decode(recordingSchema.shape.messages.element, bytes, name));
    return result;
  }

  Handlers.prototype.answer = async function (name, input, context) {
    return note(name, structuredClone(input), await answer.call(this, name, input, context));
  };
  Handlers.prototype.deliver = function (name, input, context) {
    note(name, input, undefined);
    return deliver.call(this, name, input, context);
  };
  Operations.prototype.find = function (name) {
    const { operation, run } = find.call(this, name);
    return { operation, run: async (input, request) => note(name, input, await run(input, request)) };
  };
  RpcPeer.prototype.receive = function (bytes) {
    const { type } = decode(frameSchema, bytes, 'a frame');
    if (!frames.has(type)) frames.set(type, Uint8Array.from(bytes));
    receive.call(this, bytes);
  };
  try {
    return { ...(await work()), recording: { frames: [...frames.values()], messages } };
  } finally {
    Object.assign(Handlers.prototype, { answer, deliver });
    Object.assign(Operations.prototype, { find });
    Object.assign(RpcPeer.prototype, { receive });
  }
}
