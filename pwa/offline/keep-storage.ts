/**
 * Asks the browser not to clear this site's storage when it runs short of space. Only a page may ask, and
 * Firefox answers only once the user has. The storage page shows a refusal.
 */
export function askToKeepStorage(): void {
  navigator.storage.persist().catch(() => undefined);
}
