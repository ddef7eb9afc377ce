// Addresses live in the fragment, which browsers never send: the relay must not see names or link secrets.

const RETURN_KEY = 'nano.return-to';

export interface Address {
  segments: string[];
  query: URLSearchParams;
}

export function currentAddress(): Address {
  const [, path = '', query] = /^#?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return { segments: path.split('/').filter(Boolean).map(decodeSegment), query: new URLSearchParams(query) };
}

/** The link's token when this page is a guest's. */
export function guestToken(): string | undefined {
  const [first, token] = currentAddress().segments;
  return first === 'link' ? token : undefined;
}

/** `href('settings/account')`. Every part between slashes is escaped. */
export function href(path: string, query?: Record<string, string>): string {
  const escaped = path.split('/').filter(Boolean).map(encodeURIComponent).join('/');
  const search = new URLSearchParams(query).toString();
  return `#/${escaped}${search && `?${search}`}`;
}

/** `roomHref(room, 'files', 'Invoices/2026')`. On a guest's page it stays under the link. */
export function roomHref(room: string, page = '', path = '', query?: Record<string, string>): string {
  const token = guestToken();
  return href(`${token ? `link/${token}` : `rooms/${room}`}/${page}/${path}`, query);
}

export function navigate(target: string, { replace = false } = {}): void {
  if (replace) location.replace(target);
  else location.assign(target);
}

/** Sends the user to sign in, or to `page`, and afterwards back to where they are now. */
export function signInAndReturn(page: string = href('sign-in')): void {
  sessionStorage.setItem(RETURN_KEY, location.hash);
  navigate(page, { replace: true });
}

export function returnPage(): string | undefined {
  return sessionStorage.getItem(RETURN_KEY) || undefined;
}

export function continueAfterSignIn(): void {
  const target = returnPage() ?? href('');
  sessionStorage.removeItem(RETURN_KEY);
  navigate(target, { replace: true });
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment; // Typed by hand, with a bare percent sign.
  }
}
