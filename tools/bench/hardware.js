import { availableParallelism, cpus, totalmem } from 'node:os';
import { availableBackends } from '@proxfleet/kernels';
import { peerVersions } from './peer.js';

function describePeers() {
  try {
    return Object.entries(peerVersions())
      .map((it) => it.join(' '))
      .join(', ');
  } catch (error) {
    return `no peers: ${error.message}`;
  }
}

export function describeHardware() {
  const memory = Math.round(totalmem() / 2 ** 30);
  const kernels = process.env.PROXFLEET_BACKEND || availableBackends()[0];
  const machine = `${cpus()[0].model}, ${availableParallelism()} cores, ${memory} GiB`;
  return `Measured on ${machine}, with \`${kernels}\` kernels; Node ${process.versions.node}, ${describePeers()}.`;
}
