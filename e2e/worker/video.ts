import { randomBytes } from 'node:crypto';
import sharp from 'sharp';

const [WIDTH, HEIGHT] = [640, 360];
const WEBP_HEADER_BYTES = 20;

/** A WebM of noise at one frame a second, about 150 kB each. A lossy WebP is a VP8 key frame, so it takes no encoder. */
export async function noiseVideo(seconds: number) {
  const raw = { width: WIDTH, height: HEIGHT, channels: 3 } as const;
  const picture = await sharp(randomBytes(WIDTH * HEIGHT * 3), { raw })
    .webp({ quality: 80 })
    .toBuffer();
  const frame = picture.subarray(WEBP_HEADER_BYTES);
  const times = Array.from({ length: seconds }, (_, second) => second * 1000);
  const duration = Buffer.alloc(8);
  duration.writeDoubleBE(seconds * 1000);

  const info = element('1549a966', element('2ad7b1', 1e6), element('4489', duration));
  const size = element('e0', element('b0', WIDTH), element('ba', HEIGHT));
  const track = element(
    'ae',
    element('d7', 1),
    element('73c5', 1),
    element('83', 1),
    element('86', 'V_VP8'),
    size,
  );
  const head = Buffer.concat([info, element('1654ae6b', track)]);
  const keyFrame = element('a3', Buffer.from([0x81, 0, 0, 0x80]), frame);
  const clusters = times.map((time) => element('1f43b675', element('e7', time), keyFrame));
  const cue = (time: number, at: number) =>
    element('bb', element('b3', time), element('b7', element('f7', 1), element('f1', at)));
  const cues = (first: number) =>
    element('1c53bb6b', ...times.map((time, index) => cue(time, first + index * clusters[0]!.length)));
  return Buffer.concat([
    element(
      '1a45dfa3',
      element('4286', 1),
      element('42f7', 1),
      element('4282', 'webm'),
      element('4287', 2),
      element('4285', 2),
    ),
    element('18538067', head, cues(head.length + cues(0).length), ...clusters),
  ]);
}

/** An EBML element. Sizes and numbers have a fixed width, so that offsets are known in advance. */
function element(id: string, ...content: (Buffer | number | string)[]) {
  const fourBytes = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const body = Buffer.concat(
    content.map((part) => (typeof part === 'number' ? fourBytes(part) : Buffer.from(part))),
  );
  return Buffer.concat([Buffer.from(id, 'hex'), fourBytes(0x10000000 + body.length), body]);
}
