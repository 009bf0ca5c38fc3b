// How tests and benchmarks start processes under each MPI library, on this host alone.
import { spawnSync } from 'node:child_process';

/** By Debian's names, under which both can be installed at once. */
export const MPIRUN = {
  'Open MPI': [
    ...['mpirun.openmpi', '--allow-run-as-root', '--oversubscribe', '--bind-to', 'none'],
    ...['--mca', 'pml', 'ob1', '--mca', 'btl', 'self,vader', '--mca', 'oob_tcp_if_include', 'lo'],
  ],
  MPICH: ['mpirun.mpich', '-iface', 'lo', '-genv', 'UCX_TLS', 'self,sm'],
};

export function hasMpi(library) {
  return !spawnSync(MPIRUN[library][0], ['--version']).error;
}
