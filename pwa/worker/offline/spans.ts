/** Bytes from `start` up to, but not including, `end`. */
export interface Span {
  start: number;
  end: number;
}

/** `spans` must be sorted and apart, and so is the result. */
export function addSpan(spans: Span[], added: Span): Span[] {
  const before = spans.filter(({ end }) => end < added.start);
  const after = spans.filter(({ start }) => start > added.end);
  const touched = spans.slice(before.length, spans.length - after.length);
  const start = Math.min(added.start, touched[0]?.start ?? Infinity);
  const end = Math.max(added.end, touched.at(-1)?.end ?? 0);
  return [...before, { start, end }, ...after];
}

/** Cuts `wanted` into the parts that `spans` hold and the gaps between them, in order. */
export function partition(spans: Span[], wanted: Span): (Span & { held: boolean })[] {
  const parts = [];
  let position = wanted.start;
  for (const span of spans) {
    const start = Math.max(span.start, position);
    const end = Math.min(span.end, wanted.end);
    if (start >= end) continue;
    if (start > position) parts.push({ start: position, end: start, held: false });
    parts.push({ start, end, held: true });
    position = end;
  }
  if (position < wanted.end) parts.push({ start: position, end: wanted.end, held: false });
  return parts;
}

export function gapsIn(spans: Span[], wanted: Span): Span[] {
  return partition(spans, wanted).filter(({ held }) => !held);
}

export function bytesIn(spans: Span[]): number {
  return spans.reduce((sum, { start, end }) => sum + end - start, 0);
}
