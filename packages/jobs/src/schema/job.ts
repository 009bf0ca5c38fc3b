import { existsSync, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { cflPair, parseReference } from '@proxfleet/formats/internal';
import * as z from 'zod';
import { pursuitJob } from '../pursuit/schema.js';
import { feasibilityJob } from '../feasibility/schema.js';
import { fixedPointJob } from '../fixed-point/schema.js';
import { restorationJob } from '../restoration/schema.js';
import { mriJob } from '../mri/schema.js';
import { regressionJob } from '../regression/schema.js';
import { compositeJob, multiBlockJob } from '../splitting/schema.js';
import { jobError, type Locator } from './job-error.js';
import { mapReferences } from './references.js';

// The type is spelt out, because the inferred one is too long for a declaration file.
const jobSchema: z.ZodDiscriminatedUnion<
  [
    typeof regressionJob,
    typeof pursuitJob,
    typeof compositeJob,
    typeof multiBlockJob,
    typeof feasibilityJob,
    typeof fixedPointJob,
    typeof restorationJob,
    typeof mriJob,
  ]
> = z.discriminatedUnion('kind', [
  regressionJob,
  pursuitJob,
  compositeJob,
  multiBlockJob,
  feasibilityJob,
  fixedPointJob,
  restorationJob,
  mriJob,
]);

/** A job as a user writes it. */
export type JobInput = z.input<typeof jobSchema>;
/** A checked job, with its defaults filled in and its paths absolute. It is a valid `JobInput` too. */
export type Job = z.output<typeof jobSchema>;

export interface ParseOptions {
  /** Where relative paths start. Default: the current folder. */
  baseFolder?: string;
  /** Names the place of a field in an error, such as a line of a file or a flag. */
  locate?: Locator;
}

/** Checks a job that was parsed on another machine. Its paths stay as they are, and no file is looked at. */
export function checkJob(value: unknown, locate?: Locator): Job {
  const parsed = jobSchema.safeParse(value, { reportInput: true });
  if (!parsed.success) throw jobError(parsed.error, value, jobJsonSchema(), locate);
  return parsed.data;
}

export function parseJob(value: unknown, { baseFolder = '.', locate }: ParseOptions = {}): Job {
  const job = mapReferences(checkJob(value, locate), ({ path, variable }) => {
    const reference =
      variable === undefined
        ? parseReference(path, baseFolder)
        : { path: resolve(baseFolder, path), variable };
    return { ...reference, path: cflPair(reference.path)?.[0] ?? reference.path };
  });
  // Every file that a job may read has to show in it, for a cluster to guard and to stage.
  if (job.kind === 'regression' && job.data?.target && !job.data.targetFile) {
    const reference = parseReference(job.data.target, baseFolder);
    const onlyOnWorkers = isAbsolute(job.data.target) && !existsSync(job.data.file.path);
    if (onlyOnWorkers || (existsSync(reference.path) && statSync(reference.path).isFile()))
      job.data.targetFile = reference;
  }
  return job;
}

/** The JSON Schema of job files, for editors. */
export function jobJsonSchema(): Record<string, unknown> {
  return z.toJSONSchema(jobSchema, { io: 'input', unrepresentable: 'any' });
}
