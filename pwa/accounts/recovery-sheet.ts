import type { Account } from '../../common/accounts/accounts-client.ts';

/** What is saved or printed: the key, and all that its finder needs in order to use it. */
export function recoverySheet({ username, email }: Account, key: string): string {
  const relay = new URL('.', location.href).href;
  const today = new Date().toLocaleDateString(undefined, { dateStyle: 'long' });
  return [
    'Nano recovery key',
    key,
    `Account: ${username} (${email})\nRelay: ${relay}\nMade: ${today}`,
    `If you forget your password and no device is signed in, open\n${relay}#/recover\n` +
      'and enter this key. Nobody else can restore your account.',
    'Keep it somewhere safe, away from your devices.\n',
  ].join('\n\n');
}

export function saveSheet(text: string, username: string): void {
  const link = document.createElement('a');
  link.href = `data:text/plain;charset=utf-8,${encodeURIComponent(text)}`;
  link.download = `nano-recovery-key-${username}.txt`;
  link.click();
}

/** Prints from a frame of its own, so that the paper holds the sheet and not the app. */
export function printSheet(text: string): void {
  const frame = document.createElement('iframe');
  frame.setAttribute('aria-hidden', 'true');
  frame.style.cssText = 'position: fixed; width: 0; height: 0; border: 0';
  const view = document.body.appendChild(frame).contentWindow;
  if (!view) return;
  const sheet = view.document.body.appendChild(view.document.createElement('pre'));
  sheet.style.cssText = 'font-size: 11pt; line-height: 1.6; white-space: pre-wrap';
  sheet.textContent = text;
  view.addEventListener('afterprint', () => setTimeout(() => frame.remove()));
  view.print();
}
