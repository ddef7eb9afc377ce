import type { Id } from '../../common/encoding/schemas.ts';
import { Handlers } from '../../common/rpc/handlers.ts';
import { backUp } from '../backup/back-up.ts';
import type { Relay } from '../relay.ts';
import * as calls from './calls.ts';

export function operatorHandlers(relay: Relay): Handlers<void> {
  const handlers = new Handlers<void>();
  const { operator } = relay.accounts;
  const { ledger } = relay.licences;

  async function withUsernames<T extends { account: Id }>(
    records: T[],
  ): Promise<(T & { username: string })[]> {
    const usernames = new Map((await operator.list()).map(({ id, username }) => [id, username]));
    return records.map((record) => ({ ...record, username: usernames.get(record.account) ?? '' }));
  }

  handlers.handle(calls.listAccountsCall, () => operator.list());
  handlers.handle(calls.inviteCall, async ({ email }) => {
    return { ...(await operator.invite(email)), localOnly: relay.accounts.info().localOnly };
  });
  handlers.handle(calls.suspendCall, ({ who }) => operator.suspend(who));
  handlers.handle(calls.unsuspendCall, ({ who }) => operator.unsuspend(who));
  handlers.handle(calls.removeCall, ({ who }) => operator.remove(who));
  handlers.handle(calls.waiveCodeCall, ({ who }) => operator.waiveCode(who));

  handlers.handle(calls.listLicencesCall, async () => withUsernames(await ledger.licences()));
  handlers.handle(calls.issueCall, async ({ who, recurring, ...terms }) => {
    return ledger.issue((await operator.find(who)).id, terms, recurring);
  });
  handlers.handle(calls.revokeCall, async ({ key }) => {
    const licence = await ledger.change(key, { expires: Date.now(), recurring: false });
    await relay.licences.review();
    return licence;
  });
  handlers.handle(calls.issueTokensCall, ({ count, ...terms }) => ledger.issueTokens(terms, count));
  handlers.handle(calls.listOrdersCall, async () => withUsernames(await ledger.orders()));
  handlers.handle(calls.decideCall, ({ id, status }) => ledger.decide(id, status));

  handlers.handle(calls.backupCall, async ({ file }) => ({ records: await backUp(relay, file) }));
  return handlers;
}
