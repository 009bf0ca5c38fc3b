import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** The tightest limits on this process's control group and those above it, in version 1 or 2. */
export interface CgroupLimits {
  /** May be a fraction. */
  cores: number;
  bytes: number;
}

/** Node 20 looks at no quota, and at the memory limit of the innermost group alone. Slurm sets its on outer ones. */
export function cgroupLimits(root = '/'): CgroupLimits {
  const read = (...path: string[]) => {
    try {
      return readFileSync(posix.join(root, ...path), 'utf8');
    } catch {
      return '';
    }
  };
  const limits = { cores: Infinity, bytes: Infinity };
  // "max", -1 and a missing file all mean no limit.
  const tighten = (name: keyof CgroupLimits, value: number) => {
    if (value > 0) limits[name] = Math.min(limits[name], value);
  };
  for (const folder of groupFolders(read('proc/self/cgroup'), read('proc/self/mountinfo'))) {
    const number = (file: string) => parseFloat(read(folder, file));
    const [quota, period] = read(folder, 'cpu.max').split(' ').map(Number);
    tighten('cores', quota / period);
    tighten('cores', number('cpu.cfs_quota_us') / number('cpu.cfs_period_us'));
    tighten('bytes', number('memory.max'));
    tighten('bytes', number('memory.limit_in_bytes'));
  }
  return limits;
}

/** The folders of this process's groups and of their visible ancestors. The formats are in proc(5) and cgroups(7). */
function* groupFolders(memberships: string, mounts: string): Generator<string> {
  const groups = [...memberships.matchAll(/^\d+:([^:]*):(.*)$/gm)];
  for (const mount of mounts.matchAll(/^\S+ \S+ \S+ (\S+) (\S+) .*- cgroup(2?) \S+ (\S+)$/gm)) {
    const [, top, mountPoint, unified, options] = mount;
    const controller = unified
      ? ''
      : options.split(',').find((name) => /^(cpu|memory)$/.test(name));
    const group = groups.find(([, names]) => names.split(',').some((name) => name === controller));
    if (!group) continue;
    // A container is shown only the part of the tree from `top` down.
    const steps = posix.relative(top, group[2]).split('/').filter(Boolean);
    const depth = steps[0] === '..' ? 0 : steps.length;
    for (let k = 0; k <= depth; k++) yield posix.join(mountPoint, ...steps.slice(0, k));
  }
}
