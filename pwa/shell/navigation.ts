import type { ReactiveController, ReactiveControllerHost } from 'lit';
import { NanoError } from '../../common/errors.ts';
import { nano, startBridge } from '../bridge/bridge.ts';
import { toast } from '../ui/toast.ts';
import {
  continueAfterSignIn,
  currentAddress,
  guestToken,
  href,
  navigate,
  signInAndReturn,
} from './address.ts';
import { findPlace, type Place } from './routes.ts';

/** Follows the address: sends people where they may be, and loads each page before it is shown. */
export class Navigation implements ReactiveController {
  place?: Place;
  error?: unknown;
  private signedIn?: boolean;
  private latest = 0;
  private readonly token = guestToken();
  private subscriptions: (() => void)[] = [];

  constructor(private readonly host: ReactiveControllerHost) {
    host.addController(this);
  }

  hostConnected(): void {
    window.addEventListener('hashchange', this.follow);
    if (!this.token) {
      const recheck = (): void => {
        this.signedIn = undefined;
        void this.follow();
      };
      this.subscriptions = [
        nano.on('session.began', recheck),
        nano.on('worker.restarted', recheck),
        nano.on('session.ended', ({ reason }) => {
          if (reason) toast(reason.message, { sticky: true });
          // Whoever signs in next is not sent to the last person's room.
          if (this.place && this.place.route.frame !== 'bare') navigate(href('sign-in'), { replace: true });
          recheck();
        }),
      ];
    }
    void this.follow();
  }

  hostDisconnected(): void {
    window.removeEventListener('hashchange', this.follow);
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
  }

  private readonly follow = async (): Promise<void> => {
    // A page speaks for one account or one link, from its start to its end.
    if (guestToken() !== this.token) return location.reload();
    const turn = ++this.latest;
    try {
      const place = findPlace(currentAddress());
      if (!place) throw new NanoError('not-found', 'There is no page at this address.');
      const [signedIn] = await Promise.all([this.checkSignIn(), place.route.load?.()]);
      if (turn !== this.latest) return;
      const { access = 'account' } = place.route;
      if (!this.token && access === 'account' && !signedIn) return signInAndReturn();
      if (access === 'signed-out' && signedIn) return continueAfterSignIn();
      [this.place, this.error] = [place, undefined];
      document.title = `${place.route.title} · Nano`;
    } catch (error) {
      if (turn === this.latest) this.error = error;
    }
    this.host.requestUpdate();
  };

  private async checkSignIn(): Promise<boolean> {
    await startBridge();
    // Only a yes is remembered: a page may go on just before the event of its sign-in arrives.
    return (this.signedIn ||= !this.token && (await nano.accounts.current()) !== undefined);
  }
}
