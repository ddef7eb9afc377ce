import path from 'node:path';
import type { Plugin } from 'esbuild';

const NAMESPACE = 'on-demand';

/**
 * esbuild makes a chunk for each set of pages that share some code, which would cut the first screen into fifty
 * files, at a round trip for every six. If each page that loads on demand also imports `main`, all of that is one chunk.
 */
export function oneFirstChunk(main: string): Plugin {
  return {
    name: 'one-first-chunk',
    setup(build) {
      // Paths enter the hashes, so they are relative.
      const resolveDir = path.dirname(main);
      build.onResolve({ filter: /^\./ }, ({ kind, path: name, resolveDir: from }) => {
        if (kind !== 'dynamic-import') return undefined;
        const page = path.relative(resolveDir, path.join(from, name)).replaceAll(path.sep, '/');
        return { namespace: NAMESPACE, path: page };
      });
      build.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path: page }) => ({
        contents: `import './${path.basename(main)}'; export * from './${page}';`,
        resolveDir,
      }));
    },
  };
}
