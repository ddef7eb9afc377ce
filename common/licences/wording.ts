import { counted } from '../wording/amounts.ts';
import type { Wish } from './messages.ts';

export function describeWish(wish: Wish): string {
  const terms = `${counted(wish.agents, 'computer')} for ${counted(wish.days, 'day')}`;
  if (wish.kind === 'tokens') return `${counted(wish.count, 'token')}, each ${terms}`;
  return wish.recurring ? `${terms}, recurring` : terms;
}
