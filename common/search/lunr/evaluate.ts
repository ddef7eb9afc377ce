import { NanoError } from '../../errors.ts';
import type { Plan } from '../query/plan.ts';
import type { Group } from '../query/query.ts';
import { type Collection, unranked } from './collection.ts';
import { best, both, either, except, type Matches, NO_MATCHES, rankedBy } from './matches.ts';

export const QUERY_TIME_LIMIT_MS = 20_000;

/** What every engine is asked. Only documents that bear the label `scope` take part. */
export interface EngineRequest {
  plan: Plan;
  scope: string;
  offset: number;
  limit: number;
}

export interface EngineAnswer {
  /** Best first. Among equals, the lowest id comes first. */
  ids: number[];
  total: number;
}

/** Evaluates a plan over Lunr's segments, which know neither phrases nor groups. */
export function searchCollection(
  collection: Collection,
  { plan, offset, limit }: Omit<EngineRequest, 'scope'>,
): EngineAnswer {
  const matches = new Evaluation(collection).of(plan);
  const page = best(matches, offset + limit).slice(offset);
  return { ids: page.map((at) => collection.idOf(matches.slots[at] ?? 0)), total: matches.slots.length };
}

class Evaluation {
  private readonly deadline = performance.now() + QUERY_TIME_LIMIT_MS;

  constructor(private readonly collection: Collection) {}

  of(plan: Plan): Matches {
    const { collection } = this;
    if (performance.now() > this.deadline) {
      throw new NanoError(
        'timeout',
        `The search took over ${QUERY_TIME_LIMIT_MS / 1000} seconds. Use fewer words.`,
      );
    }
    switch (plan.kind) {
      case 'group':
        return this.ofGroup(plan);
      case 'label':
        return unranked(collection.bearersOf(plan.label));
      case 'term':
        return collection.score(collection.occurrences(plan.field, plan.term), plan.field.zone, plan.weight);
      case 'prefix': {
        const counts = collection.occurrencesOfPrefix(plan.field, plan.prefix);
        return collection.score(counts, plan.field.zone, plan.weight);
      }
      case 'phrase': {
        const counts = collection.occurrencesOfPhrase(plan.field, plan.terms);
        return collection.score(counts, plan.field.zone, plan.weight);
      }
    }
  }

  private ofGroup({ must, should, mustNot }: Group<Plan>): Matches {
    const anyOf = (plans: Plan[]): Matches =>
      plans.reduce((sum, plan) => either(sum, this.of(plan)), NO_MATCHES);
    let matches = this.collection.all;
    if (must.length > 0) {
      for (const plan of must) matches = both(matches, this.of(plan));
      matches = rankedBy(matches, anyOf(should));
    } else if (should.length > 0) matches = anyOf(should);
    return mustNot.length > 0 ? except(matches, anyOf(mustNot)) : matches;
  }
}
