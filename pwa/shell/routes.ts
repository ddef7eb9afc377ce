import { routes as about } from '../about/routes.ts';
import { routes as accounts } from '../accounts/routes.ts';
import { routes as chat } from '../chat/routes.ts';
import { routes as files } from '../files/routes.ts';
import { routes as firstRun } from '../first-run/routes.ts';
import { routes as licences } from '../licences/routes.ts';
import { routes as manager } from '../manager/routes.ts';
import { routes as offline } from '../offline/routes.ts';
import { routes as rooms } from '../rooms/routes.ts';
import { routes as search } from '../search/routes.ts';
import { routes as workspace } from '../workspace/routes.ts';
import type { Address } from './address.ts';
import { matchPattern, type Route } from './route.ts';

/** Settings tabs appear in this order. */
export const ROUTES: Route[] = [
  workspace,
  accounts,
  firstRun,
  manager,
  rooms,
  files,
  chat,
  search,
  offline,
  licences,
  about,
].flat();

export interface Place {
  route: Route;
  params: Record<string, string>;
  query: URLSearchParams;
  room?: string;
  /** A guest's link. Its room is known only once it is opened. */
  token?: string;
}

export function findPlace({ segments, query }: Address): Place | undefined {
  const [first, id, ...rest] = segments;
  const inRoom = id !== undefined && (first === 'rooms' || first === 'link');
  for (const route of ROUTES) {
    const params =
      (route.frame === 'room') === inRoom && matchPattern(route.pattern, inRoom ? rest : segments);
    if (params)
      return { route, params, query, ...(inRoom && (first === 'link' ? { token: id } : { room: id })) };
  }
  return undefined;
}
