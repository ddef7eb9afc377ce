export const ABOUT_PATH = 'api/v1/about';

/** What a relay tells anyone about itself, as JSON. */
export interface About {
  version: string;
  protocols: number[];
  /** Who ends TLS for `public_url`. */
  tls: 'relay' | 'proxy' | 'none';
  registration: 'invite' | 'open' | 'closed';
  mail: 'smtp' | 'outbox';
  licences: boolean;
  trustedProxies: number;
  metrics: 'token' | 'local';
  failuresPerAccount: number;
  failuresPerAddress: number;
}
