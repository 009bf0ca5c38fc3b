import { availableParallelism, totalmem } from 'node:os';
import { cgroupLimits } from './cgroup.js';

/**
 * The cores that this process may use, by its affinity mask, its control groups and its Slurm
 * allocation. What those give the whole host is split among `processes`.
 */
export function allowedCores(processes = 1): number {
  const onHost = Math.min(Math.ceil(cgroupLimits().cores), slurmLimit('CPUS_ON_NODE'));
  const share = Math.max(1, Math.floor(onHost / processes));
  return Math.min(availableParallelism(), slurmLimit('CPUS_PER_TASK'), share);
}

/** In bytes, for all the job's processes on this host. */
export function allowedMemory(): number {
  const byCores = slurmLimit('MEM_PER_CPU') * slurmLimit('CPUS_ON_NODE');
  const mebibytes = Math.min(slurmLimit('MEM_PER_NODE'), byCores);
  return Math.min(totalmem(), cgroupLimits().bytes, mebibytes * 2 ** 20);
}

/** Not every site enforces an allocation, so its variables count as well. Zero means all there is. */
function slurmLimit(name: string): number {
  const value = Number(process.env[`SLURM_${name}`]);
  return Number.isInteger(value) && value > 0 ? value : Infinity;
}
