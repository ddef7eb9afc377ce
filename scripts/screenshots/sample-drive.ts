import { mkdir, utimes, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { docxOf, pdfOf } from '../../e2e/files/sample-documents.ts';
import { floorPlan, landscape } from './sample-pictures.ts';

const HOUR_MS = 3_600_000;

const MEETING_NOTES = `# Site meeting

We walked the site with the builder. The frame is up and true, the drains are in, and the scaffolding arrives on Monday.
The roof goes on as soon as the weather allows, and the windows follow three weeks later. The clients want to see
samples of the cladding before they decide on the colour of the doors.

## Agreed

- [x] Larch cladding, left untreated
- [x] Move the kitchen window 40 cm to the east
- [ ] Choose between slate and zinc

| Trade | Starts | Weeks |
| --- | --- | --- |
| Slating | 9 March | 3 |
| Glazing | 30 March | 2 |
`;

/** An architect's project, made up. */
export async function writeSampleDrive(folder: string): Promise<void> {
  const files: Record<string, string | Uint8Array> = {
    'Approach from the road.jpg': await landscape('autumn', 5),
    'Budget.csv': 'Trade,Quoted,Spent\nGroundwork,41200,39850\nTimber frame,96400,71200\nSlating,28900,0\n',
    'Design brief.docx': docxOf(
      'A house for four on the hill above the lake, open to the south and closed to the wind.',
      'The clients would like a pitched roof that carries solar panels, and a workshop with its own door.',
    ),
    'East front at dawn.jpg': await landscape('dawn', 1),
    'Ground floor.png': await floorPlan(),
    'Lighting study.jpg': await landscape('night', 6),
    'Morning mist.jpg': await landscape('mist', 4),
    'Planning permission.pdf': pdfOf([
      'Planning permission',
      'Permission is granted for one dwelling with a workshop, as shown on the approved drawings.',
      'The ridge of the roof shall stand no higher than 7.5 metres above the existing ground.',
    ]),
    'Site meeting.md': MEETING_NOTES,
    'South terrace.jpg': await landscape('noon', 2),
    'West front at dusk.jpg': await landscape('dusk', 3),
    'Contracts/Roof quote.pdf': pdfOf([
      'Quote for the roof',
      'Supply and lay 180 square metres of natural slate on the main roof, with copper gutters.',
      'The flat roof over the workshop gets a zinc covering. The roof is guaranteed for twenty years.',
    ]),
    'Contracts/Builder.docx': docxOf('The second payment falls due when the roof is weathertight.'),
    'Drawings/First floor.png': await floorPlan(),
    'Invoices/2026/March.txt':
      'Scaffolding for the roof, three weeks: 2,140\nLarch boards, delivered: 6,380\n',
    'Site photos/Week 12.jpg': await landscape('noon', 8),
  };
  for (const [index, [name, content]] of Object.entries(files).entries()) {
    const file = path.join(folder, name);
    const modified = new Date(Date.now() - ((index * 7) % 16) ** 2 * 3.1 * HOUR_MS - HOUR_MS / 3);
    await mkdir(path.dirname(file), { recursive: true });
    await writeFile(file, content);
    await utimes(file, modified, modified);
  }
}
