import { guestToken } from '../shell/address.ts';
import type { Scope } from './messages.ts';

export function currentScope(): Scope {
  return guestToken() ?? '';
}
