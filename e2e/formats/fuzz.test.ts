// NANO_FUZZ_RUNS sets the inputs for each message and sender, and NANO_TEST_SEED picks others.
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import * as z from 'zod';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { httpCall } from '../../common/connection/http-call.ts';
import { pingCall } from '../../common/connection/messages.ts';
import { RelayConnection } from '../../common/connection/relay-connection.ts';
import { decode, encode } from '../../common/encoding/cbor.ts';
import { NanoError } from '../../common/errors.ts';
import { frameSchema } from '../../common/rpc/frames.ts';
import { openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Definition, loadCatalogue } from './catalogue.ts';
import { Inputs } from './generate.ts';
import { recorded, type Recording } from './recorder.ts';
import { playScenario, type Scenario } from './scenario.ts';

const RUNS = Number(process.env.NANO_FUZZ_RUNS ?? 6);
const NO_LIMIT = 1_000_000_000;

/** These take away what the others work on, so they come last. */
const ENDING = /sign-out|end-devices|delete|detach|revoke|leave|configure/;

const scratch = new Scratch();
const hostFolder = scratch.folder();
const findings = new Map<string, string>();
let stack: Scenario & { recording: Recording };
let catalogue: Definition[];
let inputs: Inputs;
let sending = '';
let seed = fc.readConfigureGlobal().seed ?? 0;

function noteIfUntyped(error: unknown) {
  const isTyped = error instanceof NanoError && !['internal', 'timeout'].includes(error.code);
  const cause = inspect(error).split('\n').slice(0, 4).join('\n');
  if (!isTyped) findings.set(`${sending.split(' ')[0]}: ${cause}`, sending);
}

beforeAll(async () => {
  const rates = ['calls_per_address', 'messages_per_account', 'failures_per_account', 'failures_per_address'];
  const settings = { rate_limits: Object.fromEntries(rates.map((name) => [name, NO_LIMIT])) };
  const drive = path.join(hostFolder, 'around/drive');
  mkdirSync(drive, { recursive: true });
  stack = await recorded(() => playScenario(scratch, drive, settings));
  catalogue = await loadCatalogue();
  inputs = new Inputs(stack.recording.messages);
  for (const { log } of [stack.relay.relay, stack.agent.agent]) {
    vi.spyOn(log, 'error').mockImplementation((entry) => {
      const { err } = entry as { err?: unknown };
      if (err) noteIfUntyped(err);
    });
  }
  vi.spyOn(console, 'error').mockImplementation(noteIfUntyped); // Where clients report.
});
afterAll(() => scratch.dispose().finally(vi.restoreAllMocks));

type Send = (definition: Definition, input: unknown) => Promise<unknown>;

/** Sends each message of these kinds, and fails with whatever gave neither a value nor a typed error. */
async function fuzz(kinds: Definition['kind'][], send: Send, { ending = false } = {}) {
  const definitions = catalogue.filter(
    ({ kind, name }) => kinds.includes(kind) && ENDING.test(name) === ending,
  );
  definitions.sort((a, b) => Number(a.name.endsWith('sign-out')) - Number(b.name.endsWith('sign-out')));
  let answered = 0;
  for (const definition of definitions) {
    const samples = stack.recording.messages
      .filter(({ name }) => name === definition.name)
      .map(({ input }) => input);
    for (const input of fc.sample(inputs.for(definition.input, samples), { numRuns: RUNS, seed: seed++ })) {
      sending = `${definition.name} ${inspect(input, { depth: 4, maxStringLength: 60, maxArrayLength: 4, breakLength: Infinity })}`;
      const outcome = await send(definition, input).then(
        () => answered++,
        (error) => error,
      );
      if (outcome instanceof NanoError && outcome.code === 'unsupported') break; // The receiver has no such call.
      if (typeof outcome !== 'number') noteIfUntyped(outcome);
    }
  }
  const found = Object.fromEntries(findings);
  findings.clear();
  expect(found).toEqual({});
  expect(answered).toBeGreaterThan(0);
}

const callOf = ({ name, result }: Definition) => ({ name, params: z.unknown(), result: result! });

function over(end: Pick<RelayConnection, 'call' | 'notify'>): Send {
  return async (definition, input) => {
    if (definition.kind === 'call') return end.call(callOf(definition), input);
    end.notify({ name: definition.name, payload: z.unknown() }, input);
  };
}

function inRoom(client: PeerClient): Send {
  return (definition, input) =>
    client.channels.request(stack.room, { ...callOf(definition), needs: 'read', mutates: true }, input);
}

/** An admin may name any folder of the computer, so the fuzzer's are kept inside its own. */
const asAdmin: Send = (definition, input) => {
  const typed = (input as { path?: unknown } | null)?.path;
  const name = typeof typed === 'string' ? typed.replaceAll(hostFolder, '').replaceAll('..', '.') : '';
  const isRecord =
    Object.getPrototypeOf(input ?? 0) === Object.prototype || Object.getPrototypeOf(input ?? 0) === null;
  const params = isRecord ? { ...(input as object), path: `${hostFolder}/${name}` } : input;
  return stack.owner.client.channels.admin(
    stack.agent.id,
    { ...callOf(definition), needs: 'owner', mutates: true },
    params,
  );
};

test('a damaged frame or message decodes to a value or a typed error', () => {
  const { frames, messages } = stack.recording;
  const samples = messages.flatMap(({ name, input, result }) => {
    const definition = catalogue.find((candidate) => candidate.name === name)!;
    const answer = definition.result ? [{ schema: definition.result, bytes: encode(result) }] : [];
    return [{ schema: definition.input, bytes: encode(input) }, ...answer];
  });
  const sample = fc.constantFrom(...samples, ...frames.map((bytes) => ({ schema: frameSchema, bytes })));
  fc.assert(
    fc.property(
      sample,
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 }),
      ({ schema, bytes }, edits) => {
        const damaged = Uint8Array.from(bytes);
        for (const [at, byte] of edits) damaged[at % damaged.length] = byte;
        try {
          decode(schema, damaged, 'the sample');
        } catch (error) {
          expect(error).toBeInstanceOf(NanoError);
        }
      },
    ),
    { numRuns: RUNS * 500 },
  );
});

test('the relay withstands a stranger', async () => {
  const { transport } = stack.guest.platform;
  await fuzz(['call'], (definition, input) => {
    // Pairing offers a long poll, which would hold the test up for 25 seconds each time.
    const waits = (input as { wait?: unknown } | null)?.wait === true;
    return httpCall(transport, callOf(definition), waits ? { ...(input as object), wait: false } : input);
  });
  const connection = new RelayConnection(transport, noteIfUntyped);
  connection.start(async () => undefined);
  scratch.defer(() => connection.stop());
  await fuzz(['call', 'notice'], over(connection));
  connection.stop();
});

test.each(['guest', 'member', 'owner', 'agent'] as const)('the relay withstands its %s', async (who) => {
  const { guest, member, owner, agent } = stack;
  const { connection } = { guest, member: member.client, owner: owner.client, agent: agent.agent }[who];
  await fuzz(['call', 'notice'], async (definition, input) => {
    // With its real signature, the agent would take the place of its own connection.
    if (who !== 'agent' || definition.name !== 'agents.sign-in') await over(connection)(definition, input);
  });
  await connection.call(pingCall, {});
});

test('the agent withstands guests, a member and its owner', async () => {
  const uploader = (await openLink(scratch, stack.links.upload)).client;
  for (const client of [stack.guest, uploader, stack.member.client, stack.owner.client]) {
    await fuzz(['room operation'], inRoom(client));
  }
  await fuzz(['admin operation'], asAdmin);
});

test.each(['agent', 'member'] as const)('the %s withstands the relay', async (who) => {
  const { id } = stack[who];
  const { connection } = who === 'agent' ? stack.agent.agent : stack.member.client;
  await fuzz(['call', 'notice'], async (definition, input) => {
    // A goodbye, or the hello of another version, ends the connection by design.
    if (definition.name.startsWith('connection.')) return;
    await connection.ready();
    return over(stack.relay.relay.peers.of(id).at(-1)!.rpc)(definition, input);
  });
  await connection.call(pingCall, {});
});

test('after all that, the drive is still served', async () => {
  await stack.owner.client.drives.mkdir(stack.room, 'Afterwards');
  expect(await stack.member.client.drives.stat(stack.room, 'Afterwards')).toMatchObject({ type: 'folder' });
});

test('what ends things withstands it too', async () => {
  await fuzz(['admin operation'], asAdmin, { ending: true });
  await fuzz(['call'], over(stack.owner.client.connection), { ending: true });
});
