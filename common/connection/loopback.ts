/** Whether an address means this computer, wherever it is used. */
export function isLoopbackUrl(url: string): boolean {
  return /^(localhost|.*\.localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);
}
