import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { keepExpiring } from '../../agent/gateway/expiry.ts';
import { OperationLog } from '../../agent/gateway/operation-log.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { mailedCode, restartDevice, signInDevice } from '../support/accounts.ts';
import { shownTexts } from '../support/chat.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';

// Relay, agent and device share one clock here, as they do on a computer that runs `nano-share up`.

const DAY = 24 * 3_600_000;
const YEARS = 1000 * DAY;

const scratch = new Scratch();
let stack: Stack;

beforeAll(async () => void (stack = await startStack(scratch)));
afterAll(() => scratch.dispose().finally(vi.useRealTimers));

const jump = (shift: number) => vi.setSystemTime(Date.now() + shift);

test('no jump empties the trash, and thirty days do', async () => {
  const { drives } = stack.owner.client;
  const remaining = async () => {
    await stack.agent.agent.drives.tidy();
    return (
      await stack.agent.agent.drives
        .all()[0]!
        .viewFor({ root: '', rights: ['write'] })
        .trash()
    ).items.length;
  };
  const pass = (days: number) => {
    for (let day = 0; day < days; day++) {
      jump(DAY);
      stack.agent.agent.timekeeper.look();
    }
  };
  const discard = async (name: string) => {
    await drives.mkdir(stack.room, name);
    await drives.remove(stack.room, name);
  };
  pass(40);
  await discard('on time');
  jump(-YEARS);
  await discard('while behind');
  expect(await remaining()).toBe(2);
  jump(2 * YEARS);
  await stack.agent.stop();
  await stack.agent.start();
  expect(await remaining()).toBe(2);
  jump(-YEARS);
  pass(29);
  expect(await remaining()).toBe(2);
  pass(6);
  expect(await remaining()).toBe(0);
});

test('an operation id is still known after a jump ahead', async () => {
  const { agent } = stack.agent;
  const log = new OperationLog(agent.store, agent.report);
  const run = vi.fn(async () => 'result');
  const id = randomId();
  await log.once(id, { name: 'test' }, run);
  jump(YEARS);
  const timers = vi.spyOn(globalThis, 'setInterval');
  const sweeps = vi.spyOn(agent.store, 'write');
  scratch.defer(keepExpiring(agent, log.records));
  const [sweep] = timers.mock.lastCall!;
  sweep();
  await expect.poll(() => sweeps.mock.calls.some(([, options]) => options?.durable === false)).toBe(true);
  await log.once(id, { name: 'test' }, run);
  expect(run).toHaveBeenCalledOnce();
});

test('a jump ahead signs no remembered device out', async () => {
  const laptop = await signInDevice(scratch, stack.relay, stack.owner);
  laptop.close();
  jump(YEARS);
  await stack.relay.relay.accounts.sweep();
  expect((await (await restartDevice(scratch, laptop)).identity()).id).toBe(stack.owner.id);
});

test('a code, an invitation and a waiver from a time when the clock was ahead do not last until then', async () => {
  const { relay, owner } = stack;
  const { admission, operator } = relay.relay.accounts;
  const change = (code?: string) => owner.client.accounts.setCodeAtSignIn(false, { code });
  jump(YEARS);
  const code = await mailedCode(relay, owner.email, change);
  await admission.invite();
  await operator.waiveCode(owner.username);
  jump(-YEARS);
  await expect(change(code)).rejects.toMatchObject({ code: 'wrong-code' });
  expect(await operator.list()).toMatchObject([{ codeWaivedUntil: undefined }]);
  await admission.sweep();
  const invitations = { gte: 'accounts.invitations:', lt: 'accounts.invitations;' };
  expect(await relay.relay.store.entries(invitations)).toEqual([]);
});

test('messages that wait keep their order when the clock is set back and the device restarts', async () => {
  const room = { kind: 'room', id: stack.room } as const;
  let phone = await signInDevice(scratch, stack.relay, stack.owner);
  await stack.relay.stop();
  for (const text of ['first', 'second', 'third']) {
    await phone.chat.send(room, { text });
    jump(-DAY);
    phone = await restartDevice(scratch, phone);
  }
  await stack.relay.start();
  await phone.connection.ready().catch(() => undefined);
  await expect.poll(() => shownTexts(phone, room)).toEqual(['first', 'second', 'third']);
});
