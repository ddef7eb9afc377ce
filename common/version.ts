import manifest from '../package.json' with { type: 'json' };

export const PRODUCT_VERSION: string = manifest.version;

/** Raised only for a change that older peers cannot ignore. New calls and optional fields need none. */
export const PROTOCOL_VERSION = 1;
