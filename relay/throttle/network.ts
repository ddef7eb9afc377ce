import { isIPv6 } from 'node:net';

/** What counts as one address. An IPv6 customer gets a whole /64, and could use a new address for each try. */
export function networkOf(address: string): string {
  const unmapped = address.replace(/^::ffff:(?=\d+\.)/i, '').replace(/%.*/, '');
  if (!isIPv6(unmapped)) return unmapped.slice(0, 64);
  const canonical = new URL(`http://[${unmapped}]`).hostname.slice(1, -1);
  const [head = [], tail = []] = canonical.split('::').map((part) => part.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return `${groups.slice(0, 4).join(':')}::/64`;
}
