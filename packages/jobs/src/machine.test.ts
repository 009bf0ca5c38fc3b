import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { scratch } from '../../../test/support/command.js';
import { cgroupLimits } from './cgroup.js';
import { allowedCores, allowedMemory } from './machine.js';

afterEach(() => vi.unstubAllEnvs());

function limitsOf(files) {
  const root = scratch();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  return cgroupLimits(root);
}

it('finds the tightest limits above a group of version 2', () => {
  const limits = limitsOf({
    'proc/self/cgroup': '0::/job/step/task',
    'proc/self/mountinfo': '30 24 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate',
    'cg/job/cpu.max': '250000 100000',
    'cg/job/memory.max': 9000,
    'cg/job/step/memory.max': 4000,
    'cg/job/step/task/cpu.max': 'max 100000',
    'cg/job/step/task/memory.max': 'max',
    'cg/other/memory.max': 1,
  });
  expect(limits).toEqual({ cores: 2.5, bytes: 4000 });
});

it('finds them in version 1, where a container sees only its own part of a tree', () => {
  const limits = limitsOf({
    'proc/self/cgroup': '5:cpuset:/\n4:memory:/box/job/task\n3:cpu,cpuacct:/job/task\n0::/',
    'proc/self/mountinfo': [
      '31 24 0:27 / /cg/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct',
      '32 24 0:28 /box /cg/memory rw - cgroup cgroup rw,memory',
    ].join('\n'),
    'cg/cpu,cpuacct/job/cpu.cfs_quota_us': 150_000,
    'cg/cpu,cpuacct/job/cpu.cfs_period_us': 50_000,
    'cg/cpu,cpuacct/job/task/cpu.cfs_quota_us': -1,
    'cg/cpu,cpuacct/job/task/cpu.cfs_period_us': 100_000,
    'cg/memory/job/memory.limit_in_bytes': 5000,
    'cg/memory/job/task/memory.limit_in_bytes': '9223372036854771712',
  });
  expect(limits).toEqual({ cores: 3, bytes: 5000 });
});

it('finds no limit where there are no control groups', () => {
  expect(limitsOf({})).toEqual({ cores: Infinity, bytes: Infinity });
});

it("keeps within Slurm's allocation", () => {
  const whole = allowedMemory();
  vi.stubEnv('SLURM_MEM_PER_NODE', '0');
  expect(allowedMemory()).toBe(whole);
  vi.stubEnv('SLURM_CPUS_ON_NODE', '3').stubEnv('SLURM_MEM_PER_CPU', '100');
  expect([allowedCores(2), allowedMemory()]).toEqual([1, 300 * 2 ** 20]);
  vi.stubEnv('SLURM_CPUS_PER_TASK', '1').stubEnv('SLURM_MEM_PER_NODE', '200');
  expect([allowedCores(), allowedMemory()]).toEqual([1, 200 * 2 ** 20]);
});
