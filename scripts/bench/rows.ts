import type { Row } from './harness/row.ts';
import { largeRoom } from './rooms/large-room.ts';
import { crowd } from './scale/crowd.ts';
import { largeZip, memory } from './scale/large-files.ts';
import { longChat } from './scale/long-chat.ts';
import { firstScreen, largeFolder } from './scale/screens.ts';
import { ranking } from './search/ranking.ts';
import { searchScale } from './search/scale.ts';
import { browserDownload, browserSlowLink, browserUpload } from './transfer/browser-transfers.ts';
import { opening } from './transfer/opening.ts';
import { videoSeek, warmChannel } from './transfer/round-trips.ts';
import { secondReader } from './transfer/second-reader.ts';
import { terminalGet, terminalSmallFiles } from './transfer/terminal.ts';

export const ROWS: Row[] = [
  browserSlowLink,
  browserDownload,
  secondReader,
  browserUpload,
  terminalGet,
  terminalSmallFiles,
  warmChannel,
  opening,
  largeFolder,
  videoSeek,
  searchScale,
  ranking,
  memory,
  largeZip,
  crowd,
  largeRoom,
  longChat,
  firstScreen,
];
