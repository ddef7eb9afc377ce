import http from 'node:http';
import https from 'node:https';
import { text as readText } from 'node:stream/consumers';
import { messageOf, NanoError } from '../../../common/errors.ts';
import { splitCredentials } from '../basic-auth.ts';
import { httpRequest } from '../http-request.ts';

const PATIENCE_MS = 120_000;
/** Less than Solr waits, so that no request meets a connection that it is closing. */
const IDLE_MS = 25_000;

export interface SolrAddress {
  /** Of a core or collection, or of Solr itself. It may hold a user and a password. */
  url: string;
  /** The one certificate to trust, as PEM. */
  certificate?: string;
}

export interface SolrCall {
  params?: Record<string, string>;
  body?: unknown;
  timeoutMs?: number;
}

interface SolrFailure {
  /** By node, for a request about a collection. */
  failure?: Record<string, string>;
  error?: { msg?: string; details?: { errorMessages?: string[] }[] };
}

/** JSON requests to one core or collection. They pass no proxy. */
export class SolrHttp {
  readonly collection: string;
  private readonly base: URL;
  private readonly authorization?: string;
  private readonly connections: http.Agent;

  constructor({ url, certificate }: SolrAddress) {
    const { base, authorization } = splitCredentials(url);
    if (base.pathname === '/') base.pathname = '/solr/';
    if (base.pathname.endsWith('/solr/')) base.pathname += 'nano/';
    this.base = base;
    this.authorization = authorization;
    this.collection = decodeURIComponent(base.pathname.split('/').at(-2) ?? '');
    const options = { keepAlive: true, timeout: IDLE_MS };
    this.connections =
      base.protocol === 'https:' ? new https.Agent({ ...options, ca: certificate }) : new http.Agent(options);
  }

  /** Throws `not-found` for a 404, `invalid-input` for a 400, and `unavailable` for any other failure. */
  async call<Answer>(
    path: string,
    { params, body, timeoutMs = PATIENCE_MS }: SolrCall = {},
  ): Promise<Answer> {
    const url = new URL(path, this.base);
    // Solr would otherwise replace `${…}` in what it is sent.
    url.search = new URLSearchParams({
      wt: 'json',
      indent: 'false',
      expandMacros: 'false',
      ...params,
    }).toString();
    let status: number;
    let text: string;
    try {
      const response = await httpRequest(url, {
        agent: this.connections,
        method: body === undefined ? 'GET' : 'POST',
        headers: {
          'content-type': 'application/json',
          ...(this.authorization && { authorization: this.authorization }),
        },
        body: body === undefined ? undefined : JSON.stringify(body),
        silenceMs: timeoutMs,
      });
      [status, text] = [response.statusCode ?? 0, await readText(response)];
    } catch (cause) {
      const reason = (cause as NodeJS.ErrnoException).code ?? messageOf(cause);
      throw new NanoError('unavailable', `Solr at ${this.base} cannot be reached (${reason}).`, { cause });
    }
    const answer = parse(text);
    if (status === 200 && answer && !answer.error) return answer as Answer;
    throw this.refusal(status, answer);
  }

  close(): void {
    this.connections.destroy();
  }

  private refusal(status: number, answer?: SolrFailure): NanoError {
    const { msg, details } = answer?.error ?? {};
    const said = Object.values(answer?.failure ?? {})[0] ?? details?.[0]?.errorMessages?.[0] ?? msg;
    const remedy = status === 401 || status === 403 ? 'Check the user and password in solr_url.' : undefined;
    const detail = (remedy ?? said ?? (status === 200 ? 'The answer is not Solr’s.' : '')).slice(0, 300);
    const code = status === 404 ? 'not-found' : status === 400 ? 'invalid-input' : 'unavailable';
    return new NanoError(code, `Solr at ${this.base} answered with status ${status}. ${detail}`.trim());
  }
}

function parse(text: string): SolrFailure | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
