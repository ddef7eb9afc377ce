import { signInHome } from '../../agent/terminal/accounts/sign-in-home.ts';
import type { Scratch } from '../support/scratch.ts';
import type { Stack } from '../support/stack.ts';

/** A home folder in which the stack's owner is signed in. */
export async function ownersHome(scratch: Scratch, { relay, owner }: Stack, url = relay.url) {
  const home = scratch.folder();
  await signInHome(home, url, { email: owner.email, password: owner.password });
  return home;
}
