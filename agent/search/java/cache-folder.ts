import envPaths from 'env-paths';

/** Holds the jars and the compiled launchers, for all of a user's agents. */
export function cacheFolder(): string {
  return process.env.NANO_CACHE_DIR || envPaths('nano-share', { suffix: '' }).cache;
}
