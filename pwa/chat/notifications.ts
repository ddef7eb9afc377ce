import type { Chat } from '../../common/chat/chat.ts';
import { type BridgeEvents, nano } from '../bridge/bridge.ts';
import { currentAddress, guestToken, href, navigate, roomHref } from '../shell/address.ts';
import { toast } from '../ui/toast.ts';

const PREVIEW_LENGTH = 120;

/** Tells of new messages while the app is open. Returns the function that stops that. */
export function announceMessages(): () => void {
  return nano.on('chat.arrived', (message) => void announce(message).catch(() => undefined));
}

async function announce({ chat, author, text }: BridgeEvents['chat.arrived']): Promise<void> {
  const watching = document.hasFocus();
  if (watching && isOpen(chat)) return;
  const [profile] = await nano.accounts.profiles([author]);
  const where = chat.kind === 'room' ? ` in ${(await nano.rooms.get(chat.id)).name}` : '';
  const title = `${profile?.username}${where}`;
  const body = text.length > PREVIEW_LENGTH ? `${text.slice(0, PREVIEW_LENGTH)}…` : text || 'Linked a file';
  const open = (): void =>
    navigate(chat.kind === 'room' ? roomHref(chat.id, 'chat') : href(`dialogues/${chat.id}`));
  if (!watching && globalThis.Notification?.permission === 'granted')
    return notify(title, { body, tag: chat.id }, open);
  if (!isOpen(chat)) toast(`${title}: ${body}`, { action: { label: 'Open', run: open } });
}

/** The tag keeps several tabs from showing the same message twice. */
async function notify(title: string, options: NotificationOptions, open: () => void): Promise<void> {
  const withIcon = { ...options, icon: 'icon.svg' };
  try {
    new Notification(title, withIcon).addEventListener('click', () => {
      window.focus();
      open();
    });
  } catch {
    await (await navigator.serviceWorker.ready).showNotification(title, withIcon); // Android allows only this.
  }
}

function isOpen({ kind, id }: Chat): boolean {
  const [, openId, page] = currentAddress().segments;
  return kind === 'dialogue'
    ? openId === id
    : page === 'chat' && (openId === id || guestToken() !== undefined);
}
