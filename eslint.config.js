import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A package may import only those before it. */
const layers = [
  'core',
  'kernels',
  'collectives',
  'operators',
  'prox',
  'solvers',
  'formats',
  'jobs',
  'cluster',
  'cli',
  'dashboard',
];

/** Earlier layers that a package must still know nothing of. */
const hidden = {
  formats: ['collectives', 'operators', 'prox', 'solvers'],
  dashboard: ['kernels', 'collectives', 'operators', 'prox', 'solvers', 'formats', 'cli'],
};

const depConstraints = layers.map((layer, position) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: layers
    .slice(0, position)
    .filter((other) => !hidden[layer]?.includes(other))
    .map((other) => `layer:${other}`),
}));

export default defineConfig(
  globalIgnores(['**/dist', 'packages/jobs/page', '.nx', '.bench', '.sanitize']),
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.cjs', 'apps/cli/bin/*'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['{packages,apps}/*/src/**/*.{ts,tsx}'],
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        { depConstraints, allow: ['^(../)+test/support/'] },
      ],
    },
  },
  {
    files: ['{packages,apps}/*/src/**/*.{ts,tsx}'],
    ignores: ['**/*.{test,fixture}.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/switch-exhaustiveness-check': 'error', eqeqeq: 'error' },
  },
);
