import type { ChildProcess } from 'node:child_process';
import pLimit from 'p-limit';
import type { Logger } from 'pino';
import { type Deferred, deferred } from '../../../common/async/deferred.ts';
import { NanoError } from '../../../common/errors.ts';
import { type Launch, Supervised } from '../../children/supervised.ts';
import { block, BlockReader, type Extraction, number, type Outcome } from './blocks.ts';

const DOCUMENT_TIME_LIMIT_MS = 60_000;
const START_TIME_LIMIT_MS = 90_000;
/** A process may die of other causes. A document under which this many have died is the cause. */
const MAX_DEATHS = 3;
const PIECE_BYTES = 2 ** 20;

export interface Source {
  name: string;
  size: number;
  read(target: Uint8Array, position: number): Promise<number>;
}

interface Pipes {
  child: ChildProcess;
  answers: BlockReader;
}

export interface ExtractorOptions {
  name: string;
  launch: Launch;
  log: Pick<Logger, 'debug' | 'warn'>;
  /** After each start. */
  onReady?(): void;
  timeLimitMs?: number;
}

/** Tika, or Nano's own extractor: a supervised process that reads one document at a time. */
export class ExtractorProcess {
  private readonly supervised: Supervised;
  private readonly inTurn = pLimit(1);
  private ready: Deferred<Pipes> = deferred();
  private current?: ChildProcess;

  constructor(private readonly options: ExtractorOptions) {
    const { name, launch, log } = options;
    const onStart = (child: ChildProcess): void => void this.greet(child);
    this.supervised = new Supervised({ name, launch, onStart, onExit: () => this.forget() }, log);
  }

  /** Throws `unavailable` if the process does not start, and whatever reading the source throws. */
  extract(source: Source, limit: number): Promise<Extraction> {
    return this.inTurn(async () => {
      for (let deaths = 0; deaths < MAX_DEATHS; deaths++) {
        const extraction = await this.attempt(await this.pipes(), source, limit);
        if (extraction) return extraction;
      }
      return { outcome: 'damaged', text: '' };
    });
  }

  stop(): Promise<void> {
    return this.supervised.stop();
  }

  private async greet(child: ChildProcess): Promise<void> {
    if (!child.stdout) return;
    const answers = new BlockReader(child.stdout);
    const greeted = await readAnswer(answers).then(Boolean, () => false);
    if (!greeted || this.supervised.process !== child) return;
    this.current = child;
    this.ready.resolve({ child, answers });
    this.options.onReady?.();
  }

  private forget(): void {
    if (this.current) this.ready = deferred();
    this.current = undefined;
  }

  private pipes(): Promise<Pipes> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new NanoError('unavailable', `${this.options.name} does not start.`));
      const timer = setTimeout(giveUp, START_TIME_LIMIT_MS).unref();
      void this.ready.promise.then(resolve).finally(() => clearTimeout(timer));
    });
  }

  /** Undefined if the process died. */
  private async attempt(
    { child, answers }: Pipes,
    source: Source,
    limit: number,
  ): Promise<Extraction | undefined> {
    let late = false;
    const replace = (): void => {
      if (this.current !== child) return;
      this.forget();
      this.supervised.kill();
    };
    const timer = setTimeout(() => {
      late = true;
      replace();
    }, this.options.timeLimitMs ?? DOCUMENT_TIME_LIMIT_MS);
    try {
      const failure = await send(child, source, limit);
      const extraction = await readAnswer(answers).catch(replace);
      if (failure) throw failure;
      return extraction ?? (late ? { outcome: 'too-slow', text: '' } : undefined);
    } finally {
      clearTimeout(timer);
    }
  }
}

/** Resolves to the source's failure, if it had one. The request is ended even then, to keep the pipe in step. */
async function send({ stdin }: ChildProcess, source: Source, limit: number): Promise<unknown> {
  const write = (bytes: Buffer): Promise<unknown> => new Promise((resolve) => stdin?.write(bytes, resolve));
  const piece = new Uint8Array(Math.min(PIECE_BYTES, source.size));
  await write(Buffer.concat([number(limit), block(source.name)]));
  try {
    for (let position = 0; position < source.size; position += piece.length) {
      const length = await source.read(piece, position);
      if (length > 0) await write(block(piece.subarray(0, length)));
    }
    return undefined;
  } catch (error) {
    return error;
  } finally {
    await write(number(0));
  }
}

async function readAnswer(answers: BlockReader): Promise<Extraction> {
  const outcome = (await answers.block()).toString() as Outcome;
  return { outcome, text: (await answers.block()).toString() };
}
