import { type Command, InvalidArgumentError } from 'commander';

/** For `addHelpText('after', …)`. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  nano-share ${line}`).join('\n')}`;
}

/** A parser for an option's value. */
export function wholeNumber(
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): (typed: string) => number {
  return (typed) => {
    const value = /^\d+$/.test(typed.trim()) ? Number(typed) : NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number, ${range}.`);
  };
}

/** Runs one command. It gets its context, then the command's arguments, then its options. */
type Work<Context> = (context: Context, ...args: never[]) => Promise<void>;

/** Makes an action that imports the function `name` only when its command runs. */
type Lazily<Context> = <Name extends string>(
  load: () => Promise<Record<Name, Work<Context>>>,
  name: Name,
) => (this: Command) => Promise<void>;

export function lazyActions<Context>(
  contextOf: (command: Command) => Context | Promise<Context>,
): Lazily<Context> {
  return (load, name) =>
    async function (this: Command): Promise<void> {
      const [context, module] = await Promise.all([contextOf(this), load()]);
      await module[name](context, ...([...this.processedArgs, this.opts()] as never[]));
    };
}
