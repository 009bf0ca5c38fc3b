import { announce } from './cases.js';
import { python } from './measure.js';
import { settings } from './settings.js';
import { digits } from './tables.js';

let versions;

/** Of the peers that are installed, by name. */
export const peerVersions = () =>
  (versions ??= python(new URL('versions.py', import.meta.url), []));
export const isInstalled = (name) => name in peerVersions();

/**
 * A peer's `{ name, seconds }`, with `stopped` if it was still running after that long. One that
 * is skipped or cannot run gives `{ name, missing }`, with the reason.
 */
export function measurePeer(name, measure) {
  if (!settings.peers) return { name, missing: 'peers were skipped' };
  announce(name);
  try {
    return { name, ...measure() };
  } catch (error) {
    return { name, missing: error.message };
  }
}

/** A peer that was stopped wins only if it was stopped before every other had finished. */
export function fastestPeer(peers) {
  const ran = peers.filter(({ missing }) => !missing);
  return ran.sort((a, b) => a.seconds - b.seconds)[0] ?? peers[0];
}

export function peerSeconds({ seconds, stopped, missing }) {
  return missing ? '–' : `${stopped ? '> ' : ''}${digits(seconds)}`;
}
