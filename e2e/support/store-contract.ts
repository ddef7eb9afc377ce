import { EVERY_KEY, type KeyRange, type Store } from '../../common/store/store.ts';

// It imports no test runner, so that it can also be bundled and run in a browser.

function same(actual: unknown, expected: unknown) {
  const show = (value: unknown) =>
    JSON.stringify(value, (_, part) => (part instanceof Uint8Array ? [...part] : part));
  if (show(actual) !== show(expected)) throw new Error(`Expected ${show(expected)}, got ${show(actual)}`);
}

const put = (key: string, ...bytes: number[]) =>
  ({ type: 'put', key, value: Uint8Array.from(bytes) }) as const;
const del = (key: string) => ({ type: 'del', key }) as const;

async function read(store: Store, key: string) {
  const value = await store.get(key);
  return value && [...value];
}

async function keys(store: Store, range: KeyRange = EVERY_KEY) {
  return (await store.entries(range)).map(([key]) => key);
}

/** What every `Store` must do. Each case gets an empty one, and throws if it fails. */
export const storeContract: Record<string, (store: Store) => Promise<void>> = {
  async 'gives back the last value written'(store) {
    same(await read(store, 'a'), undefined);
    await store.write([put('a', 1, 2)]);
    await store.write([put('a', 0, 255)], { durable: false });
    same(await read(store, 'a'), [0, 255]);
  },

  async 'tells an empty value from none'(store) {
    await store.write([put('empty')]);
    same(await read(store, 'empty'), []);
  },

  async 'keeps only the part of a buffer that it was given'(store) {
    await store.write([{ type: 'put', key: 'a', value: Uint8Array.of(1, 2, 3, 4).subarray(1, 3) }]);
    same(await read(store, 'a'), [2, 3]);
  },

  async 'applies a batch in order'(store) {
    await store.write([put('a', 1), del('a'), del('b'), put('b', 2), put('b', 3), del('never there')]);
    await store.write([]);
    same(await keys(store), ['b']);
    same(await read(store, 'b'), [3]);
  },

  async 'orders keys by their bytes'(store) {
    const ordered = [' ', '10', '9', 'B', '__proto__', 'a', 'a/', 'a/b', 'a0', '~00e9'];
    await store.write(ordered.toReversed().map((key) => put(key, 1)));
    same(await keys(store), ordered);
  },

  async 'takes a range from its lower bound up to its upper one'(store) {
    await store.write(['a', 'b', 'c', 'd', 'e'].map((key) => put(key, 1)));
    const range = { gte: 'b', lt: 'e' };
    same(await keys(store, range), ['b', 'c', 'd']);
    same(await keys(store, { ...range, gte: 'b\0' }), ['c', 'd']);
    same(await keys(store, { ...range, limit: 2 }), ['b', 'c']);
    same(await keys(store, { ...range, limit: 2, reverse: true }), ['d', 'c']);
    same(await keys(store, { ...range, limit: 0 }), []);
  },

  async 'finds nothing in an empty or backward range'(store) {
    await store.write([put('b', 1), put('c', 1)]);
    same(await keys(store, { gte: 'b', lt: 'b' }), []);
    same(await keys(store, { gte: 'd', lt: 'a' }), []);
  },

  async 'loses none of many writes at once'(store) {
    const names = Array.from({ length: 20 }, (_, index) => `key ${index + 10}`);
    await Promise.all(names.map((name) => store.write([put(name, 1)])));
    same(await keys(store), names);
  },
};
