import type { Entry } from '../../common/drive/entry.ts';
import { extensionOf } from '../../common/drive/path.ts';

const EXTENSIONS = {
  image: 'apng avif bmp gif heic heif ico jfif jpeg jpg png svg tif tiff webp',
  video: '3gp avi m4v mkv mov mp4 mpeg mpg ogv webm wmv',
  audio: 'aac aiff flac m4a mp3 oga ogg opus wav weba wma',
  pdf: 'pdf',
  markdown: 'markdown md',
  text: 'cfg conf ini log rst srt tex text txt vtt',
  table: 'csv tsv',
  code: 'bat c cpp cs css go h htm html java js json jsx kt php ps1 py r rb rs sh sql toml ts tsx xml yaml yml',
  document: 'doc docm docx epub odt rtf',
  spreadsheet: 'ods xls xlsm xlsx',
  slides: 'odp pps ppsx ppt pptx',
  mail: 'eml msg',
  archive: '7z bz2 dmg gz iso rar tar tgz xz zip zst',
};

export type FileKind = keyof typeof EXTENSIONS | 'other' | 'folder' | 'broken';

export type NamedEntry = Pick<Entry, 'name' | 'type'>;

const KINDS = new Map(
  Object.entries(EXTENSIONS).flatMap(([kind, extensions]) =>
    extensions.split(' ').map((extension) => [extension, kind as FileKind] as const),
  ),
);

export function kindOf({ name, type }: NamedEntry): FileKind {
  return type === 'file' ? (KINDS.get(extensionOf(name)) ?? 'other') : type;
}
