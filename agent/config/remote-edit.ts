import { isDeepStrictEqual } from 'node:util';
import { type Document, isCollection, isMap, isSeq, type YAMLMap, type YAMLSeq } from 'yaml';
import type { DriveSettings, RemoteSettings } from './remote-settings.ts';

type Path = (string | number)[];

/** Touches only what differs, so that the rest stays as its author wrote it, comments included. */
export function writeChanges(document: Document, before: RemoteSettings, after: RemoteSettings): void {
  if (!isMap(document.contents)) document.contents = document.createNode({});
  const { drives: drivesBefore, ...restBefore } = before;
  const { drives: drivesAfter, ...restAfter } = after;
  writeMap(document, [], restBefore, restAfter);
  if (!isDeepStrictEqual(drivesBefore, drivesAfter)) writeDrives(document, drivesBefore, drivesAfter);
}

function writeValue(document: Document, path: Path, before: unknown, after: unknown): void {
  if (isDeepStrictEqual(before, after)) return;
  const node = document.getIn(path, true);
  if (after === undefined) document.deleteIn(path);
  else if (isMap(node)) writeMap(document, path, before as object, after as object);
  else if (isSeq(node) && Array.isArray(after)) writeList(document, node, after);
  else document.setIn(path, typeof after === 'object' ? document.createNode(after) : after);
}

function writeMap(document: Document, path: Path, before: object, after: object): void {
  for (const key of Object.keys({ ...before, ...after })) {
    writeValue(document, [...path, key], Reflect.get(before, key), Reflect.get(after, key));
  }
  useBlockStyle(document.getIn(path, true));
}

function writeList(document: Document, list: YAMLSeq, values: unknown[]): void {
  const written = list.toJS(document) as unknown[];
  list.items = values.map((value) => list.items[written.indexOf(value)] ?? document.createNode(value));
  useBlockStyle(list);
}

function writeDrives(document: Document, before: DriveSettings[], after: DriveSettings[]): void {
  const list = document.get('drives', true);
  if (!isSeq<YAMLMap>(list)) return document.set('drives', document.createNode(after));
  list.items = after.map((drive) => {
    const at = before.findIndex(({ path }) => path === drive.path);
    if (at >= 0) writeValue(document, ['drives', at, 'rooms'], before[at]?.rooms, drive.rooms);
    return list.items[at] ?? (document.createNode(drive) as YAMLMap);
  });
  useBlockStyle(list);
}

/** `[]` and `{}` would otherwise grow into one long line. */
function useBlockStyle(node: unknown): void {
  if (isCollection(node)) node.flow = node.items.length === 0;
}
