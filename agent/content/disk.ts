import type { Agent } from '../agent.ts';

export type View = ReturnType<Agent['drives']['view']>;
export type OpenFile = Awaited<ReturnType<View['openFile']>>;
export type TemporaryFile = Awaited<ReturnType<View['openUpload']>>;
