import { askSlurm } from './ask-slurm.js';
import type { BatchJob } from './batch-script.js';

/** Fills in what depends on the cluster. Where there is no Slurm to ask, the job stays as it is. */
export async function fitToSite(job: BatchJob, onNote: (line: string) => void): Promise<BatchJob> {
  const fitted = { ...job };
  if (job.transport === 'mpi') fitted.mpiType ??= await suggestMpiType();
  const given = (name: string) =>
    job.options?.findLast((option) => option.startsWith(`--${name}=`))?.slice(name.length + 3);
  const askedHosts = parseInt(given('nodes') ?? '');
  if (askedHosts > 0) return { ...fitted, hosts: askedHosts };
  const hosts = await countHosts(given('partition') ?? job.partition);
  if (hosts !== undefined && hosts < job.nodes) {
    onNote(
      `The partition has fewer hosts (${hosts}) than nodes (${job.nodes}), so they will share.`,
    );
    fitted.hosts ??= hosts;
  }
  return fitted;
}

/** How many machines the partition has, or the default one. Undefined where Slurm cannot say. */
async function countHosts(partition?: string): Promise<number | undefined> {
  const reply = await askSlurm('sinfo', ['--noheader', '--Node', '--format=%P %N']).catch(() => {});
  const wanted = partition?.split(',');
  const hosts = (reply?.stdout ?? '').split('\n').flatMap((line) => {
    const [, name, isDefault, host] = /^(\S+?)(\*?) (\S+)$/.exec(line.trim()) ?? [];
    return (wanted ? wanted.includes(name) : isDefault) ? [host] : [];
  });
  return new Set(hosts).size || undefined;
}

/** What to give `srun --mpi`: PMIx where the site has it and has set no default of its own. */
async function suggestMpiType(): Promise<string | undefined> {
  if (process.env.SLURM_MPI_TYPE) return undefined;
  const config = await askSlurm('scontrol', ['show', 'config']).catch(() => {});
  if (!/^MpiDefault\s*= (none|\(null\))$/m.test(config?.stdout ?? '')) return undefined;
  // --mpi=list shows PMIx even where its library is missing.
  const { stderr } = await askSlurm('srun', ['--mpi=pmix', '--test-only', 'true']);
  return /Invalid MPI type|plugin name for mpi/i.test(stderr) ? 'pmi2' : 'pmix';
}
