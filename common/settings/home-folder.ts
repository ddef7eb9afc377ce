/** In a path that a person wrote, a leading `~` stands for their home folder. */
export function expandHome(written: string, home: () => string): string {
  return written.replace(/^~(?=$|[\\/])/, home);
}
