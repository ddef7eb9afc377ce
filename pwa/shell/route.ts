/** The pattern's named parts, and `room` in a room's frame. A `*name` part may be empty and hold slashes. */
export type Param = (name: string) => string;

export interface Route {
  /** As in `confirm/:token` or `files/*path`. In the room frame it follows `rooms/ID/` or `link/TOKEN/`. */
  pattern: string;
  /**
   * `bare` is a centred card under the logo. The others need an account and show the sidebar: `settings` adds
   * a tab named by `title`, and `room` adds the room's tabs and also serves guests. Their page fills the height.
   */
  frame: 'bare' | 'app' | 'settings' | 'room';
  /** Who may see a `bare` page. Others are sent to sign in and then back, or to the start. */
  access?: 'account' | 'signed-out' | 'anyone';
  title: string;
  /** Which of a room's tabs is marked. */
  tab?: 'files' | 'chat' | 'settings';
  /** Imports the page's element, unless it comes with the first screen. */
  load?(): Promise<unknown>;
  render(param: Param, query: URLSearchParams): unknown;
}

export function matchPattern(pattern: string, segments: string[]): Record<string, string> | undefined {
  const parts = pattern === '' ? [] : pattern.split('/');
  const params: Record<string, string> = {};
  for (const [at, part] of parts.entries()) {
    const segment = segments[at];
    if (part.startsWith('*')) return { ...params, [part.slice(1)]: segments.slice(at).join('/') };
    if (segment === undefined) return undefined;
    if (part.startsWith(':')) params[part.slice(1)] = segment;
    else if (part !== segment) return undefined;
  }
  return segments.length === parts.length ? params : undefined;
}
