import type { Mail } from '../mail/outbox.ts';

/** What each kind of code allows, to complete "Your code to …". */
const PURPOSES = {
  'sign-in': 'sign in',
  password: 'set a new password',
  email: 'change your email address',
  'new-address': 'confirm your new email address',
  recovery: 'recover your account',
  'two-factor': 'change your two-factor settings',
  deletion: 'delete your account',
};
export type CodePurpose = keyof typeof PURPOSES;

function mail(to: string, subject: string, ...paragraphs: string[]): Mail {
  return { to, subject, text: paragraphs.join('\n\n') };
}

export function confirmationMail(to: string, link: string): Mail {
  return mail(
    to,
    'Confirm your Nano account',
    'Open this link to finish making your Nano account. It works once, for 24 hours.',
    link,
    'If you did not ask for an account, ignore this mail.',
  );
}

export function addressTakenMail(to: string, relayUrl: string): Mail {
  return mail(
    to,
    'You already have a Nano account',
    'Someone asked to use this address for a Nano account, but it has one already. Sign in here:',
    `${relayUrl}#/sign-in`,
    'If you forgot your password, set a new one on a device that is still signed in, or use your recovery key.',
    'If it was not you who asked, ignore this mail. Nothing has changed.',
  );
}

export function invitationMail(to: string, link: string): Mail {
  return mail(
    to,
    'You are invited to Nano',
    'You are invited to make an account on Nano, where your team shares folders privately. This link works once, for 14 days.',
    link,
  );
}

export function codeMail(to: string, purpose: CodePurpose, code: string): Mail {
  return mail(
    to,
    `Your Nano code to ${PURPOSES[purpose]}`,
    `Your code to ${PURPOSES[purpose]} is:`,
    code,
    'It works once, for 15 minutes, and for nothing else. Give it to nobody.',
    purpose === 'new-address'
      ? 'If you did not ask for it, ignore this mail.'
      : 'If you did not ask for it, someone has your password, your recovery key or one of your devices. ' +
          'Set a new password, which signs out all other devices.',
  );
}

export function guessingMail(to: string, link: string): Mail {
  return mail(
    to,
    'Signing in to Nano is paused',
    'After too many wrong passwords, signing in to your Nano account is paused for up to an hour. Devices that are signed in keep working.',
    'With this link and your password you can sign in at once. It works for at least a day.',
    link,
  );
}

/** `change` is a whole sentence. */
export function changeMail(to: string, change: string, relayUrl: string): Mail {
  return mail(
    to,
    'Your Nano account was changed',
    change,
    `If you did not expect this, tell whoever runs ${relayUrl} at once.`,
  );
}
