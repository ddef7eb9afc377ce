import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const PARTS = ['common', 'relay', 'agent', 'pwa', 'scripts', 'e2e'];
const TESTS = ['**/*.test.ts', 'e2e/**', '*.config.*'];

const NO_NODE = {
  regex: `^(node:.*|${builtinModules.join('|')})$`,
  message: 'This code also runs in browsers.',
};

/** A part may import itself and `common`. Tests may also start the other parts through `e2e/support`. */
function boundary(part, extraPatterns = []) {
  const restrict = (allowed, patterns) => {
    const others = PARTS.filter((other) => !allowed.includes(other));
    const crossing = {
      regex: `^(\\.\\./)+(${others.join('|')})/`,
      message: `${part} may import only itself and common.`,
    };
    return { 'no-restricted-imports': ['error', { patterns: [crossing, ...patterns] }] };
  };
  return [
    { files: [`${part}/**`], rules: restrict([part, 'common'], []) },
    {
      files: [`${part}/**`],
      ignores: ['common/bulk/native-node.ts'],
      rules: restrict([part, 'common'], extraPatterns),
    },
    { files: [`${part}/**/*.test.ts`], rules: restrict([part, 'common', 'e2e'], []) },
  ];
}

export default defineConfig(
  { ignores: ['dist', 'release', 'test-results', 'playwright-report', '**/fixtures'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'no-undef': 'off',
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  boundary('common', [NO_NODE]),
  boundary('pwa', [NO_NODE]),
  boundary('relay'),
  boundary('agent'),
  {
    files: ['common/**'],
    ignores: TESTS,
    rules: { 'no-restricted-globals': ['error', 'fetch', 'WebSocket', 'indexedDB', 'document', 'process'] },
  },
);
