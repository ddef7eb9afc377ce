import { NanoError } from '../../errors.ts';
import { lex, type Lexeme, type Operator } from './lexer.ts';
import { type Group, group, hint, MAX_QUERY_DEPTH, MAX_QUERY_LENGTH, type Query } from './query.ts';

/** A part of a query, and how it stands to the parts beside it. */
interface Clause {
  occur: 'must' | 'should' | 'mustNot';
  query: Query;
}

/** Throws `invalid-query` with a hint, or `limit-exceeded`. */
export function parseQuery(typed: string): Query {
  if (typed.length > 2 * MAX_QUERY_LENGTH || [...typed].length > MAX_QUERY_LENGTH) {
    const limit = MAX_QUERY_LENGTH.toLocaleString('en');
    throw new NanoError('limit-exceeded', `A search can have at most ${limit} characters.`);
  }
  const lexemes = lex(typed);
  if (lexemes.length === 0) throw hint('Type a word to search for.');
  return new Parser(lexemes).whole();
}

/** From loose to tight: clauses side by side, OR, AND, then signs and NOT. */
class Parser {
  private at = 0;

  constructor(private readonly lexemes: Lexeme[]) {}

  whole(): Query {
    const query = this.sequence(0);
    if (this.take(')'))
      throw hint('A “)” has no “(” before it. Remove it, or put the text in quotation marks.');
    return query;
  }

  private sequence(depth: number): Query {
    const clauses: Clause[] = [];
    do clauses.push(this.alternatives(depth));
    while (this.at < this.lexemes.length && this.lexemes[this.at] !== ')');
    return sideBySide(clauses);
  }

  private alternatives(depth: number): Clause {
    const first = this.conjunction(depth);
    const clauses = [first];
    while (this.take('OR')) clauses.push(this.conjunction(depth, 'OR'));
    if (clauses.length === 1) return first;
    return { occur: 'should', query: group({ should: clauses.map(standingAlone) }) };
  }

  private conjunction(depth: number, after?: Operator): Clause {
    const first = this.clause(depth, after);
    const clauses = [first];
    while (this.take('AND')) clauses.push(this.clause(depth, 'AND'));
    if (clauses.length === 1) return first;
    const must = clauses.filter(({ occur }) => occur !== 'mustNot').map(({ query }) => query);
    return { occur: 'should', query: group({ must, mustNot: queriesOf(clauses, 'mustNot') }) };
  }

  private clause(depth: number, after?: Operator): Clause {
    let occur: Clause['occur'] = 'should';
    for (let sign; (sign = this.take('+', '-', 'NOT')); after = sign) {
      if (sign !== '+') occur = occur === 'mustNot' ? 'must' : 'mustNot';
      else if (occur === 'should') occur = 'must';
    }
    return { occur, query: this.operand(depth, after) };
  }

  private operand(depth: number, after?: Operator): Query {
    const lexeme = this.lexemes[this.at++];
    if (typeof lexeme === 'object') return lexeme;
    if (lexeme !== '(') throw missingOperand(lexeme, after, depth);
    if (depth >= MAX_QUERY_DEPTH) {
      throw new NanoError('limit-exceeded', `Brackets can be nested at most ${MAX_QUERY_DEPTH} deep.`);
    }
    const inner = this.sequence(depth + 1);
    if (!this.take(')')) throw unclosedBracket();
    return inner;
  }

  private take(...operators: Operator[]): Operator | undefined {
    const found = operators.find((operator) => operator === this.lexemes[this.at]);
    if (found) this.at++;
    return found;
  }
}

/** `type:` and `in:` narrow the words beside them. Several of one kind are alternatives. */
function sideBySide(clauses: Clause[]): Query {
  const optional = queriesOf(clauses, 'should');
  const words = group({
    must: queriesOf(clauses, 'must'),
    should: optional.filter((query) => !filterKind(query)),
    mustNot: queriesOf(clauses, 'mustNot'),
  });
  const filters = [...new Set(optional.map(filterKind))]
    .filter(Boolean)
    .map((kind) => simplified(group({ should: optional.filter((query) => filterKind(query) === kind) })));
  // A required filter narrows too, and does not make the words optional.
  filters.push(...words.must.filter(filterKind));
  words.must = words.must.filter((query) => !filterKind(query));
  if (filters.length === 0) return simplified(words);
  const wanted = words.must.length + words.should.length > 0 ? [simplified({ ...words, mustNot: [] })] : [];
  return simplified(group({ must: [...wanted, ...filters], mustNot: words.mustNot }));
}

/** Set when the query holds filters and no words. */
function filterKind(query: Query): 'type' | 'folder' | 'mixed' | undefined {
  if (query.kind === 'type' || query.kind === 'folder') return query.kind;
  if (query.kind !== 'group') return undefined;
  const kinds = new Set([...query.must, ...query.should, ...query.mustNot].map(filterKind));
  if (kinds.has(undefined)) return undefined;
  return kinds.size === 1 && query.mustNot.length === 0 ? [...kinds][0] : 'mixed';
}

function simplified(query: Group<Query>): Query {
  const [only, ...others] = [...query.must, ...query.should];
  return only && others.length === 0 && query.mustNot.length === 0 ? only : query;
}

function standingAlone({ occur, query }: Clause): Query {
  return occur === 'mustNot' ? group({ mustNot: [query] }) : query;
}

function queriesOf(clauses: Clause[], occur: Clause['occur']): Query[] {
  return clauses.filter((clause) => clause.occur === occur).map(({ query }) => query);
}

function missingOperand(found: Operator | undefined, after: Operator | undefined, depth: number): NanoError {
  if (after) return hint(`Put a word after “${after}”, or remove it.`);
  if (found === undefined) return unclosedBracket();
  if (found !== ')') return hint(`Put a word before “${found}”, or write it in lower case to search for it.`);
  return hint(depth > 0 ? 'Put a word between the brackets, or remove them.' : 'A “)” has no “(” before it.');
}

function unclosedBracket(): NanoError {
  return hint('A “(” is never closed. Add a “)”, or put the text in quotation marks.');
}
