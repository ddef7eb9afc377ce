import type { EngineRequest } from '../../../common/search/lunr/evaluate.ts';
import type { Leaf, Plan } from '../../../common/search/query/plan.ts';
import { fieldName, LABELS_FIELD, OWNER_FIELD, SERIAL_FIELD } from './fields.ts';

const EVERYTHING = '*:*';

/**
 * A request in Solr's JSON query DSL. What the user typed is only ever the value of a `term`, `field` or
 * `prefix` query, none of which has a syntax.
 */
export function compileRequest({ plan, scope, offset, limit }: EngineRequest, owner: string): object {
  return {
    query: compile(plan),
    filter: [term(OWNER_FIELD, owner), term(LABELS_FIELD, scope)],
    fields: SERIAL_FIELD,
    sort: `score desc, ${SERIAL_FIELD} asc`,
    offset,
    limit,
  };
}

export function term(field: string, value: string): object {
  return { term: { f: field, query: value } };
}

function compile(plan: Plan): object {
  if (plan.kind === 'label') return { bool: { filter: [term(LABELS_FIELD, plan.label)] } };
  if (plan.kind !== 'group') return { boost: { b: plan.weight.toFixed(6), query: compileWords(plan) } };
  const clauses = {
    must: plan.must.map(compile),
    should: plan.should.map(compile),
    must_not: plan.mustNot.map(compile),
    // To Lucene, a query that only excludes matches nothing.
    filter: plan.must.length + plan.should.length === 0 ? [EVERYTHING] : [],
  };
  return { bool: Object.fromEntries(Object.entries(clauses).filter(([, queries]) => queries.length > 0)) };
}

function compileWords(leaf: Exclude<Leaf, { kind: 'label' }>): object {
  const f = fieldName(leaf.field);
  if (leaf.kind === 'term') return term(f, leaf.term);
  return leaf.kind === 'prefix'
    ? { prefix: { f, query: leaf.prefix } }
    : { field: { f, query: leaf.terms.join(' ') } };
}
