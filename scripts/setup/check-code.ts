// `tsc` and ESLint in one process. Both need every type worked out, which is most of what either costs.
import path from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript';
import { ROOT } from './programs.js';

const host = ts.createCompilerHost({});
const { config } = ts.readConfigFile(path.join(ROOT, 'tsconfig.json'), ts.sys.readFile);
const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
const program = ts.createProgram({ rootNames: fileNames, options, configFileParsingDiagnostics: errors });

const typeErrors = ts.getPreEmitDiagnostics(program);
process.stdout.write(ts.formatDiagnostics(typeErrors, host));

const eslint = new ESLint({
  cwd: ROOT,
  overrideConfig: {
    files: config.include.map((folder: string) => `${folder}/**/*.ts`),
    ignores: config.exclude,
    languageOptions: { parserOptions: { projectService: false, programs: [program] } },
  },
});
const results = await eslint.lintFiles('.');
process.stdout.write(await (await eslint.loadFormatter()).format(results));

if (typeErrors.length > 0 || results.some(({ errorCount }) => errorCount > 0)) process.exitCode = 1;
