import { createRequire } from 'node:module';
import { ProxfleetError } from '@proxfleet/core';
import { twin, type Kernels } from './twin.js';

/** Kernel levels, fastest first. */
export const BACKENDS = ['native-avx512', 'native-avx2', 'native', 'typescript'] as const;
export type Backend = (typeof BACKENDS)[number];

type Addon = Kernels & { processorLevel(): number };

function loadAddon(level: Backend): Addon | undefined {
  try {
    return createRequire(import.meta.url)(`#addon/${level}.node`) as Addon;
  } catch {
    // Not built, or built for another system: the next level down serves.
    return undefined;
  }
}

let available: Backend[] | undefined;

/** The levels that this build and processor can run, fastest first. */
export function availableBackends(): readonly Backend[] {
  // Loading a level that the processor lacks could already run its instructions.
  available ??= BACKENDS.slice(2 - (loadAddon('native')?.processorLevel() ?? -1)).filter(
    (level) => level === 'typescript' || loadAddon(level),
  );
  return available;
}

function checkAvailable(level: string, origin: string): Backend {
  const found = availableBackends().find((known) => known === level);
  if (found) return found;
  const choices = availableBackends().join(', ');
  throw new ProxfleetError(
    'input',
    `${origin} asks for "${level}" kernels; here there are ${choices}.`,
  );
}

/** The level that `PROXFLEET_BACKEND` forces, or else the fastest. */
export function preferredBackend(): Backend {
  const forced = process.env.PROXFLEET_BACKEND;
  return forced ? checkAvailable(forced, 'PROXFLEET_BACKEND') : availableBackends()[0];
}

export function kernelsOf(level: Backend): Kernels {
  return {
    ...twin,
    ...(checkAvailable(level, 'The job') === 'typescript' ? {} : loadAddon(level)),
  };
}

/**
 * The kernels in use on this thread. An unusable `PROXFLEET_BACKEND` is reported by
 * `preferredBackend`, when a job starts, rather than from the middle of an import.
 */
export const kernels: Kernels = kernelsOf(
  availableBackends().find((level) => level === process.env.PROXFLEET_BACKEND) ??
    availableBackends()[0],
);

/** Switches this thread's kernels. All ranks of a job use one level, so that they get the same bits. */
export function useBackend(level: Backend): void {
  Object.assign(kernels, kernelsOf(level));
}
