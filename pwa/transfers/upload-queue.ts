import pLimit, { type LimitFunction } from 'p-limit';

/** Small files are bound by round trips, and large ones by the line, which they should not split thinly. */
const AT_ONCE = { small: 12, large: 2 };
const LARGE_BYTES = 4 * 2 ** 20;

// Each room has its own lanes, so that one whose computer is away holds up no other.
const lanes = new Map<string, LimitFunction>();

/** Runs an upload when its turn has come. */
export function inTurn<T>(room: string, size: number, work: () => Promise<T>): Promise<T> {
  const kind = size < LARGE_BYTES ? 'small' : 'large';
  const lane = lanes.get(`${kind} ${room}`) ?? pLimit(AT_ONCE[kind]);
  lanes.set(`${kind} ${room}`, lane);
  return lane(work);
}
