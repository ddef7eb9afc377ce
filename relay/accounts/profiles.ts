import { isPicture } from '../../common/accounts/avatar.ts';
import { lookUpCall, profilesCall, setAvatarCall } from '../../common/accounts/messages.ts';
import { NanoError } from '../../common/errors.ts';
import type { Relay } from '../relay.ts';
import type { Accounts } from './accounts.ts';

/** The public side of accounts: usernames, pictures and bundles. */
export function serveProfiles(relay: Relay, accounts: Accounts): void {
  const { handlers } = relay.peers;
  const { directory, limits, throttle } = accounts;

  // Open to guests too: an id cannot be guessed, and only a room's graph gives one away.
  handlers.handle(profilesCall, async ({ ids }, { peer }) => {
    peer.require();
    const profiles = await Promise.all(ids.map((id) => directory.profile(id)));
    return { profiles: profiles.filter((profile) => profile !== undefined) };
  });

  handlers.handle(lookUpCall, async ({ username }, { peer }) => {
    const limit = limits.unknownNames(peer.require('account').id);
    const account = await directory.byUsername(username);
    await throttle.guess([limit], () => account !== undefined);
    if (!account) throw new NanoError('not-found', `Nobody here is called ${username}.`);
    return { id: account.id, bundle: account.bundle };
  });

  handlers.handle(setAvatarCall, ({ avatar }, { peer }) =>
    accounts.changeFor(peer, async (account) => {
      if (avatar && !isPicture(avatar))
        throw new NanoError('invalid-input', 'A picture must be a PNG, JPEG or WebP.');
      const changed = { ...account, avatar };
      await relay.store.write([directory.putting(changed)]);
      return changed;
    }),
  );
}
