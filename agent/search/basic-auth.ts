export interface Credentials {
  username: string;
  password: string;
}

/** Takes the user and password out of an address, so that it can be shown, and makes a header of them. */
export function splitCredentials(
  address: string,
  others?: Credentials,
): { base: URL; authorization?: string } {
  const base = new URL(address);
  const own = { username: decodeURIComponent(base.username), password: decodeURIComponent(base.password) };
  const { username, password } = own.username ? own : (others ?? own);
  base.username = base.password = base.hash = base.search = '';
  base.pathname = base.pathname.replace(/\/*$/, '/');
  if (!username) return { base };
  return { base, authorization: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` };
}
