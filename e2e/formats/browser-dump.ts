import type { Page } from '@playwright/test';

/** The site's IndexedDB as JSON. Bytes and Blobs are `{$bytes}` and `{$blob}`, in base64. */
export type BrowserDump = {
  name: string;
  version: number;
  stores: { name: string; keyPath: string | string[] | null; keys: IDBValidKey[]; values: unknown[] }[];
}[];

export function dumpBrowser(page: Page) {
  return page.evaluate(async () => {
    const done = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const base64 = (bytes: Uint8Array) => btoa(String.fromCharCode(...bytes));
    const plain = async (value: unknown): Promise<unknown> => {
      if (value instanceof Uint8Array) return { $bytes: base64(value) };
      if (value instanceof Blob) return { $blob: base64(new Uint8Array(await value.arrayBuffer())) };
      if (Array.isArray(value)) return Promise.all(value.map(plain));
      if (typeof value !== 'object' || !value) return value;
      const fields = Object.entries(value).map(async ([name, field]) => [name, await plain(field)]);
      return Object.fromEntries(await Promise.all(fields));
    };
    const dump = [];
    for (const { name, version } of await indexedDB.databases()) {
      const database = await done(indexedDB.open(name!));
      const stores = [...database.objectStoreNames].map(async (storeName) => {
        const store = database.transaction(storeName).objectStore(storeName);
        const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
        return { name: storeName, keyPath: store.keyPath, keys, values: await plain(values) };
      });
      dump.push({ name, version, stores: await Promise.all(stores) });
      database.close();
    }
    return dump as BrowserDump;
  });
}

/** The site must have stored nothing yet. */
export function restoreBrowser(page: Page, dump: BrowserDump) {
  return page.evaluate(async (json) => {
    const bytesOf = (base64: string) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const databases: BrowserDump = JSON.parse(json, (_, value) => {
      if (value?.$bytes !== undefined) return bytesOf(value.$bytes);
      return value?.$blob === undefined ? value : new Blob([bytesOf(value.$blob)]);
    });
    for (const { name, version, stores } of databases) {
      const opening = indexedDB.open(name, version);
      opening.onupgradeneeded = () => {
        for (const { name: storeName, keyPath, keys, values } of stores) {
          const store = opening.result.createObjectStore(storeName, { keyPath });
          values.forEach((value, index) => store.put(value, keyPath ? undefined : keys[index]));
        }
      };
      await new Promise((resolve) => (opening.onsuccess = resolve));
      opening.result.close();
    }
  }, JSON.stringify(dump));
}
