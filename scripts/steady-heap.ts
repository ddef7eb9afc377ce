const START_UP_MS = 2000;
/** The flag is known to exist up to here, and V8 complains of one that it does not know. */
const LAST_KNOWN_V8 = 12;

/**
 * Keeps V8's young generation at the size that starting up gave it. In a long transfer it would double again and again,
 * for 30 MB that hold nothing but garbage.
 */
export function keepHeapSteady(): void {
  if (parseInt(process.versions.v8) > LAST_KNOWN_V8) return;
  const hold = (): void =>
    process.getBuiltinModule('node:v8').setFlagsFromString('--semi-space-growth-factor=1');
  setTimeout(hold, START_UP_MS).unref();
}
