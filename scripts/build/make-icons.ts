// Draws the PNG icons in public/ from icon.svg. They are committed, so that the build needs no image library
// and gives the same bytes everywhere. Run it after changing the logo: npx tsx scripts/build/make-icons.ts
import path from 'node:path';
import sharp, { type Sharp } from 'sharp';

const folder = path.resolve(import.meta.dirname, '../../public');
const BACKGROUND = '#4f46e5';

function logo(size: number): Sharp {
  return sharp(path.join(folder, 'icon.svg'), { density: 1200 }).resize(size).png({ palette: true });
}

await logo(192).toFile(path.join(folder, 'icon-192.png'));
await logo(512).toFile(path.join(folder, 'icon-512.png'));
// Phones cut these two to a shape of their own, so they are filled to the corners.
await logo(512).flatten({ background: BACKGROUND }).toFile(path.join(folder, 'icon-maskable.png'));
await logo(180).flatten({ background: BACKGROUND }).toFile(path.join(folder, 'apple-touch-icon.png'));
