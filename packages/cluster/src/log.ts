import { destination, pino, stdTimeFunctions, type Level, type Logger } from 'pino';

export type { Logger };
export type LogLevel = Level | 'silent';

/** JSON lines on standard error, written at once so that a crash loses none. */
export function createLog(name: string, level: LogLevel = 'info'): Logger {
  return pino(
    {
      name,
      level,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    // A full disk or a closed pipe must not stop the cluster.
    destination({ dest: 2, sync: true }).on('error', () => {}),
  );
}
