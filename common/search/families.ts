import { extensionOf } from '../drive/path.ts';

/** What `type:` takes beside a name's ending. */
const FAMILIES: Record<string, string> = {
  document: 'doc docx docm dot dotx odt ott rtf pages pdf epub txt md',
  spreadsheet: 'xls xlsx xlsm xlsb ods numbers csv tsv',
  presentation: 'ppt pptx pps ppsx odp key',
  image: 'jpg jpeg png gif webp avif heic heif tif tiff bmp svg dng cr2 nef arw psd',
  video: 'mp4 m4v mov mkv webm avi wmv mpg mpeg ogv',
  audio: 'mp3 m4a aac flac wav ogg oga opus wma aiff',
  archive: 'zip tar gz tgz bz2 xz 7z rar',
  mail: 'eml msg mbox',
};
const FAMILY_OF = new Map(
  Object.entries(FAMILIES).flatMap(([family, endings]) =>
    endings.split(' ').map((ending) => [ending, family]),
  ),
);

export function familyOf(path: string): string | undefined {
  return FAMILY_OF.get(extensionOf(path));
}

/** Pictures, sound and film, which are found by name only. */
export function isMedia(path: string): boolean {
  return ['image', 'audio', 'video'].includes(familyOf(path) ?? '');
}
