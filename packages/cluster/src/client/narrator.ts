import type { JobStatus } from '../wire/status.js';

export interface Listeners {
  /** Called with each line on what was read, what the job waits for, and what befell it. */
  onNote?: (line: string) => void;
  /** Called when solving begins, and again after each recovery. */
  onPlan?: (plan: NonNullable<JobStatus['plan']>) => void;
}

/** Turns a job's statuses, which repeat themselves, into what is new in each. */
export function narrator({ onNote, onPlan }: Listeners): (status: JobStatus) => void {
  let notesTold = 0;
  let detailTold: string | undefined;
  let planTold = -1;
  return ({ notes, detail, phase, plan, recoveries }) => {
    for (; notesTold < notes.length; notesTold++) onNote?.(notes[notesTold]);
    if (detail && detail !== detailTold) onNote?.(detail);
    detailTold = detail;
    if (phase !== 'solving' || !plan || planTold === recoveries) return;
    planTold = recoveries;
    onPlan?.(plan);
  };
}
