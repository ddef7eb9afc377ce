import type { Row } from './harness/row.ts';
import { secondReader } from './transfer/second-reader.ts';
import { terminalGet, terminalSmallFiles } from './transfer/terminal.ts';

export const ROWS: Row[] = [secondReader, terminalGet, terminalSmallFiles];
