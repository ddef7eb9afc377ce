import { NanoError } from '../../common/errors.ts';

export function notPaired(): NanoError {
  return new NanoError('not-ready', 'This computer is not paired yet. Run: nano-share agent setup');
}

export function alreadyPaired(username: string): NanoError {
  const remedy = 'To start over, run: nano-share agent unpair';
  return new NanoError('already-exists', `This computer is paired with ${username} already. ${remedy}`);
}
