export const ERROR_CODES = [
  'agent-offline',
  'already-exists',
  'cancelled',
  'conflict',
  'corrupt',
  'device-offline',
  'disk-full',
  'drive-unreachable',
  'expired',
  'forged',
  'identity-changed',
  'internal',
  'invalid-config',
  'invalid-input',
  'invalid-name',
  'invalid-query',
  'licence-required',
  'limit-exceeded',
  'locked',
  'malformed',
  'needs-code',
  'needs-passcode',
  'needs-password',
  'no-drive',
  'not-a-file',
  'not-a-folder',
  'not-empty',
  'not-found',
  'not-permitted',
  'not-ready',
  'not-signed-in',
  'port-busy',
  'rate-limited',
  'read-only',
  'relay-offline',
  'replayed',
  'revoked',
  'rolled-back',
  'session-ended',
  'stale',
  'suspended',
  'timeout',
  'unavailable',
  'unknown-channel',
  'unreadable',
  'unsupported',
  'version-mismatch',
  'weak-password',
  'wrong-code',
  'wrong-passcode',
  'wrong-password',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** Programs branch on `code`; `message` is a sentence fit to show to the user. */
export class NanoError extends Error {
  override readonly name = 'NanoError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** An error as it crosses a socket or a message port. */
export interface PlainError {
  code: string;
  message: string;
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is NanoError {
  return error instanceof NanoError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The text of an unexpected error may hold local paths, so it stays on this side. */
export function toPlainError(error: unknown): PlainError {
  if (error instanceof NanoError) return { code: error.code, message: error.message };
  return { code: 'internal', message: 'Something unexpected went wrong. The log has the details.' };
}

/** A newer peer may use codes that this version does not know; its message still reaches the user. */
export function fromPlainError({ code, message }: PlainError): NanoError {
  return new NanoError(ERROR_CODES.find((known) => known === code) ?? 'internal', message);
}

export function cancelled(): NanoError {
  return new NanoError('cancelled', 'Cancelled.');
}
