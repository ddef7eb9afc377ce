import { displayName, extensionOf } from '../../../common/drive/path.ts';

/** What a browser may show. Anything else, PDF and HTML included, is only ever bytes to save or to `fetch`. */
const INLINE_TYPES = new Map(
  Object.entries({
    'image/avif': ['avif'],
    'image/bmp': ['bmp'],
    'image/gif': ['gif'],
    'image/jpeg': ['jpg', 'jpeg', 'jfif'],
    'image/png': ['png', 'apng'],
    'image/webp': ['webp'],
    'image/x-icon': ['ico'],
    'video/mp4': ['mp4', 'm4v'],
    'video/ogg': ['ogv'],
    'video/quicktime': ['mov'],
    'video/webm': ['webm'],
    'video/x-matroska': ['mkv'],
    'audio/aac': ['aac'],
    'audio/flac': ['flac'],
    'audio/mp4': ['m4a', 'm4b'],
    'audio/mpeg': ['mp3'],
    'audio/ogg': ['ogg', 'oga', 'opus'],
    'audio/wav': ['wav'],
    'audio/webm': ['weba'],
  }).flatMap(([type, extensions]) => extensions.map((extension) => [extension, type] as const)),
);

export const THUMBNAIL_TYPE = 'image/webp';

/** On every answer at a virtual URL: even a browser that did render it would run nothing, in no origin. */
export const INERT_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "sandbox allow-downloads; default-src 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

/** An SVG is a picture only inside `<img>`, where its scripts never run. */
export function inlineType(path: string, destination: RequestDestination): string | undefined {
  const extension = extensionOf(path);
  if (extension === 'svg') return destination === 'image' ? 'image/svg+xml' : undefined;
  return INLINE_TYPES.get(extension);
}

/** Without a `type` it is a download. */
export function fileHeaders(name: string, type?: string): Headers {
  const escaped = encodeURIComponent(displayName(name)).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16)}`,
  );
  return new Headers({
    ...INERT_HEADERS,
    'content-type': type ?? 'application/octet-stream',
    'content-disposition': `${type ? 'inline' : 'attachment'}; filename*=UTF-8''${escaped}`,
  });
}
