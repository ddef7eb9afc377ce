import { plainText } from '../../../common/accounts/typed-text.ts';
import { NanoError } from '../../../common/errors.ts';

export interface RelayAddress {
  /** It ends in a slash. */
  url: string;
  /** The first two parts of the fragment, as in `#/confirm/TOKEN`. */
  page?: string;
  token?: string;
}

/** Reads a relay's address as people type or paste it: bare, or as a link to any of its pages. */
export function readRelayAddress(typed: string): RelayAddress {
  const text = plainText(typed).replace(/^<(.*)>$/, '$1');
  const scheme = /^(localhost|127\.[\d.]+|\[::1\])(?![\w.-])/i.test(text) ? 'http' : 'https';
  const whole = text.includes('://') ? text : `${scheme}://${text}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username) {
    throw new NanoError(
      'invalid-input',
      `"${typed}" is not a relay's address, such as https://nano.example.org.`,
    );
  }
  const [, page, token] = url.hash.split(/[/?]/);
  return { url: url.origin + url.pathname.replace(/\/index\.html$/, '').replace(/\/*$/, '/'), page, token };
}
