import * as z from 'zod';
import { countSchema } from '../encoding/schemas.ts';

const MAX_WRITERS = 256;

/**
 * For each device that has written a section, the revision of its last write, newest first. A higher
 * revision alone proves nothing: a relay could have shown the writer an old one, and so made a fork.
 */
export const lineageSchema = z.array(z.tuple([z.string().max(64), countSchema])).max(MAX_WRITERS);
export type Lineage = z.infer<typeof lineageSchema>;

export function extendLineage(lineage: Lineage, writer: string, revision: number): Lineage {
  const others = lineage.filter(([other]) => other !== writer);
  return [[writer, revision], ...others.slice(0, MAX_WRITERS - 1)];
}

/** Whether `later` includes every write of `earlier`. */
export function descendsFrom(later: Lineage, earlier: Lineage): boolean {
  const revisions = new Map(later);
  const forgottenUpTo = later.length === MAX_WRITERS ? (later.at(-1)?.[1] ?? 0) : 0;
  return earlier.every(([writer, revision]) => (revisions.get(writer) ?? forgottenUpTo) >= revision);
}
