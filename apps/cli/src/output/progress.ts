import type { Progress } from '@proxfleet/jobs';
import { printable, rounded } from './terminal.js';

const BAR = 20;

/** Progress and notes on standard error: a live bar on a terminal, ever sparser lines elsewhere. */
export class ProgressDisplay {
  private readonly live = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private drawn = false;
  private nextLine = 1;
  private firstCertificate?: number;

  note(line: string): void {
    this.clear();
    process.stderr.write(`${printable(line)}\n`);
  }

  show(progress: Progress): void {
    const { iterations, objective, certificate, stage, seconds } = progress;
    const figures = `${certificate.kind} ${rounded(certificate.value, 2)}, objective ${rounded(objective)}`;
    const text = `${seconds.toFixed(1)} s, ${stage?.label ?? `iteration ${iterations}`}: ${figures}`;
    if (this.live) {
      const filled = Math.round(BAR * this.fraction(progress));
      const line = `${'█'.repeat(filled)}${'░'.repeat(BAR - filled)} ${text}`;
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
      this.drawn = true;
    } else if (seconds >= this.nextLine) {
      this.nextLine = seconds + Math.min(60, seconds);
      this.note(text);
    }
  }

  clear(): void {
    if (this.drawn) process.stderr.write('\r\x1b[K');
    this.drawn = false;
  }

  /** The share of the certificate's way to the tolerance, on a log scale. */
  private fraction({ certificate, stage }: Progress): number {
    const first = (this.firstCertificate ??= certificate.value);
    const share =
      stage?.fraction ??
      Math.log(first / certificate.value) / Math.log(first / certificate.tolerance);
    return Math.min(1, Math.max(0, share || 0));
  }
}
