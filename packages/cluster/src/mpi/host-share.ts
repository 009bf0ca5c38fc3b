import { readFileSync } from 'node:fs';
import { availableParallelism, hostname } from 'node:os';

/** Where a process runs. */
export interface Place {
  host: string;
  /** The numbers of the cores that it is bound to. */
  cores: number[];
}

export interface HostShare {
  /** How many processes its host has. */
  processes: number;
  /** Its part of the cores that it is bound to. */
  cores: number;
}

export function ownPlace(): Place {
  return { host: hostname(), cores: boundCores() };
}

/** Each core is split evenly among the processes that may run on it. */
export function shareHosts(places: readonly Place[]): HostShare[] {
  const hosts = new Map<string, { processes: number; claims: number[] }>();
  const hostOfEach = places.map(({ host, cores }) => {
    const tally = hosts.get(host) ?? { processes: 0, claims: [] };
    hosts.set(host, tally);
    tally.processes++;
    for (const core of cores) tally.claims[core] = (tally.claims[core] ?? 0) + 1;
    return tally;
  });
  return hostOfEach.map(({ processes, claims }, k) => {
    const share = places[k].cores.reduce((sum, core) => sum + 1 / claims[core], 0);
    // Six thirds may add up to just under two.
    return { processes, cores: Math.max(1, Math.floor(share + 1e-9)) };
  });
}

function boundCores(): number[] {
  const count = availableParallelism();
  const range = (first: number, last = first) =>
    Array.from({ length: last - first + 1 }, (_, k) => first + k);
  try {
    const status = readFileSync('/proc/self/status', 'utf8');
    const list = /^Cpus_allowed_list:\s*(\S+)/m.exec(status)?.[1];
    const spans = list?.split(',').map((span) => span.split('-').map(Number));
    if (spans) return spans.flatMap(([first, last]) => range(first, last));
  } catch {
    // Not Linux, so no binding can be seen.
  }
  return range(0, count - 1);
}
