const LINE_END = /\r\n|\r|\n/g;

/** The line end that most lines of the text use. */
function usualLineEnd(text: string): string {
  const counts = new Map([['\n', 0]]);
  for (const [end] of text.matchAll(LINE_END)) counts.set(end, (counts.get(end) ?? 0) + 1);
  return [...counts].reduce((most, next) => (next[1] > most[1] ? next : most))[0];
}

/** The text as a text area holds it. */
export function withPlainLineEnds(text: string): string {
  return text.replace(LINE_END, '\n');
}

/**
 * Gives edited text the line ends of its original. In a file that mixes them, a line that is still there
 * keeps its own, so that an edit changes nothing else.
 */
export function restoreLineEnds(edited: string, original: string): string {
  const usual = usualLineEnd(original);
  const originalLines = original.split(LINE_END);
  const endsByLine = new Map<string, string[]>();
  const ends = original.match(LINE_END) ?? [];
  for (let index = ends.length - 1; index >= 0; index--) {
    const line = originalLines[index] ?? '';
    const stack = endsByLine.get(line) ?? [];
    stack.push(ends[index] ?? usual);
    endsByLine.set(line, stack);
  }

  const lines = edited.split('\n');
  const last = lines.pop() ?? '';
  let previousEnd = '';
  const ended = lines.map((line) => {
    const end = endsByLine.get(line)?.pop() ?? usual;
    // A lone CR followed by an empty line's LF would read as one line end.
    previousEnd = previousEnd === '\r' && line === '' && end === '\n' ? '\r' : end;
    return line + previousEnd;
  });
  return ended.join('') + last;
}
