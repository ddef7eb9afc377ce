import type { Span } from '../offline/spans.ts';

/**
 * Reads a `Range` header as RFC 9110 does. Nothing means that the whole file is sent: so it is for
 * a header that is missing or malformed, or that names several ranges.
 */
export function parseRange(header: string | null, size: number): Span | 'unsatisfiable' | undefined {
  const [, first, last] = /^bytes=\s*(\d*)-(\d*)\s*$/i.exec(header ?? '') ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(size, Number(last) + 1) : size;
  return start < end ? { start, end } : 'unsatisfiable';
}
