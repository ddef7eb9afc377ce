import sharp from 'sharp';

const WIDTH = 1500;
const HEIGHT = 1000;

/** From the top of the sky to the nearest ridge. */
const PALETTES = {
  dawn: ['#4b5aa8', '#f6b99a', '#fff1d6', '#b784a7', '#2b2550'],
  noon: ['#3d8fd9', '#d3ecf7', '#ffffff', '#7fb0b8', '#17463f'],
  dusk: ['#2a1e4d', '#f2784b', '#ffd98a', '#9c4560', '#1c1230'],
  mist: ['#a9bcc6', '#eef1ec', '#ffffff', '#a5b8b2', '#2f4a45'],
  autumn: ['#7db3cf', '#fbe7c1', '#fffaf0', '#d9a066', '#5a2d17'],
  night: ['#0b1230', '#34508c', '#f2f4ff', '#2c3f70', '#070b1c'],
} as const;

export type Light = keyof typeof PALETTES;

/** Hills and a house under a sky, as a JPEG. The same seed draws the same picture. */
export function landscape(light: Light, seed: number): Promise<Buffer> {
  const [sky, horizon, sun, far, near] = PALETTES[light];
  const ridges = [0, 1, 2, 3].map((depth) => {
    const outline = ridgeOutline(seed * 7 + depth * 3, 520 + depth * 115, 110 - depth * 24);
    return `<path d="${outline}" fill="${far}"/><path d="${outline}" fill="${near}" opacity="${depth / 3}"/>`;
  });
  const sunX = 300 + ((seed * 397) % 900);
  const picture = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">
    <linearGradient id="sky" x2="0" y2="0.6">
      <stop stop-color="${sky}"/><stop offset="1" stop-color="${horizon}"/>
    </linearGradient>
    <radialGradient id="glow">
      <stop stop-color="${sun}" stop-opacity="0.8"/><stop offset="1" stop-color="${sun}" stop-opacity="0"/>
    </radialGradient>
    <rect width="100%" height="100%" fill="url(#sky)"/>
    <circle cx="${sunX}" cy="330" r="320" fill="url(#glow)"/><circle cx="${sunX}" cy="330" r="56" fill="${sun}"/>
    ${ridges.slice(0, 3).join('')}
    <g transform="translate(${WIDTH - sunX - 110} 740)">
      <path d="M0 200V60L70 0l70 60h110v140z" fill="${near}"/>
      <path d="M48 62h44v42H48zM160 80h64v24h-64z" fill="#ffd98a"/>
    </g>
    ${ridges[3]}
  </svg>`;
  return sharp(Buffer.from(picture)).jpeg({ quality: 92 }).toBuffer();
}

export function floorPlan(): Promise<Buffer> {
  const picture = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">
    <rect width="100%" height="100%" fill="#1f4e8c"/>
    <g fill="none" stroke="#e8f0fb">
      <path stroke-width="16" d="M620 800H250V200h1000v420H960v180H740M640 200v230m0 110v80H250m710-420v300"/>
      <path stroke-width="5" d="M620 800V680a120 120 0 0 1 120 120M640 430H530a110 110 0 0 0 110 110"/>
      <path stroke-width="5" d="M1020 260h170v230h-170zM320 270h200v90H320z"/>
      <circle cx="800" cy="380" r="70" stroke-width="5"/>
    </g>
  </svg>`;
  return sharp(Buffer.from(picture)).png().toBuffer();
}

function ridgeOutline(phase: number, level: number, height: number): string {
  const points: string[] = [];
  for (let x = 0; x <= WIDTH; x += 10) {
    const waves = [1, 2.3, 5.1, 11.7].map((pace) => Math.sin((x / 300 + phase) * pace) / pace ** 1.2);
    points.push(`${x} ${Math.round(level + height * 0.6 * waves.reduce((sum, wave) => sum + wave))}`);
  }
  return `M0 ${HEIGHT}L${points.join('L')}V${HEIGHT}z`;
}
