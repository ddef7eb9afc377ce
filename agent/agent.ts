import { Content } from './content/content.ts';
import { Drives } from './drive/drives.ts';
import { Gateway } from './gateway/gateway.ts';
import { Rooms } from './rooms/rooms.ts';
import { Search } from './search/search.ts';

/** Puts the agent's features together. Each finds the others here. */
export class Agent {
  readonly gateway: Gateway = new Gateway(this);
  readonly rooms: Rooms = new Rooms(this);
  readonly drives: Drives = new Drives(this);
  readonly content: Content = new Content(this);
  readonly search: Search = new Search(this);
}
