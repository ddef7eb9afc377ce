export interface AppFile {
  path: string;
  /** In the form of subresource integrity. Only `build.json`, which holds the worker's hash, has none. */
  integrity?: string;
  /** Data that few documents need. It is stored when first used, or once something is kept offline. */
  rare?: boolean;
}

/** What the build tells the service worker about the app's other files. */
export interface AppManifest {
  id: string;
  files: AppFile[];
}
